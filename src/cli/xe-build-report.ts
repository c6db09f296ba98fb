#!/usr/bin/env node
import { runCommand } from "./main.ts";
import { buildReport } from "./report/command.ts";

void runCommand("xe-build-report", buildReport);

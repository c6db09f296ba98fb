#!/usr/bin/env node
import { runCommand } from "./main.ts";

await runCommand("xe-build-report", async () => 2);

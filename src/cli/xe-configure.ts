#!/usr/bin/env node
import { fileURLToPath } from "node:url";
import { dispatch } from "./configure/commands.ts";
import { runCommand } from "./main.ts";

await runCommand("xe-configure", (args, signal) =>
  dispatch({ args, signal, environment: { ...process.env }, script: fileURLToPath(import.meta.url) }),
);

#!/usr/bin/env node
// Bundled as CommonJS, the form whose bytecode Node can store, and so it has __filename.
import { dispatch } from "./configure/commands.ts";
import { runCommand } from "./main.ts";

void runCommand("xe-configure", (args, signal) =>
  dispatch({ args, signal, environment: { ...process.env }, script: __filename }),
);

#!/usr/bin/env node
// Bundled as CommonJS, the form whose bytecode Node can store, and so it has __filename.
import { dispatch } from "./configure/commands.ts";
import { runCommand } from "./main.ts";

const environment = { ...process.env };
// Windows calls it Path, and only process.env itself ignores the case.
if (process.platform === "win32" && "Path" in environment) {
  environment.PATH = environment.Path;
  delete environment.Path;
}

void runCommand("xe-configure", (args, signal) => dispatch({ args, signal, environment, script: __filename }));

#!/usr/bin/env node
import(require("node:url").pathToFileURL(require("./built.js").builtCommand("xe-build-report")).href);

#!/usr/bin/env node
const launcher = require("./built.js").builtCommand("xe-build-report");
require("../dist/start-bundle.cjs").startBundle(launcher);

#!/usr/bin/env node
const launcher = require("./built.js").builtCommand("xe-configure");
require("../dist/start-bundle.cjs").startBundle(launcher);

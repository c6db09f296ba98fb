#!/usr/bin/env node
require("./start.js").start("xe-build-report");

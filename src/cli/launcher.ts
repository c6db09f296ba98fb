#!/usr/bin/env node
// Starts xe-configure with the bytecode that the build stored, which spares compiling it at every run.
import { fileURLToPath } from "node:url";
import { startBundle } from "./start-bundle.ts";

startBundle(fileURLToPath(import.meta.url));

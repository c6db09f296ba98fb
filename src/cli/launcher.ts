#!/usr/bin/env node
// Starts the command that it is named after, with the bytecode that the build stored.
import { fileURLToPath } from "node:url";
import { startBundle } from "./start-bundle.ts";

startBundle(fileURLToPath(import.meta.url));

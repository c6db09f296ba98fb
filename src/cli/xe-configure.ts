#!/usr/bin/env node
import { fileURLToPath } from "node:url";
import { configureCommand, type Invocation } from "./configure/configure.ts";
import { runCommand } from "./main.ts";

await runCommand("xe-configure", async (args, signal) => {
  const invocation: Invocation = {
    args,
    signal,
    environment: { ...process.env },
    script: fileURLToPath(import.meta.url),
  };
  const [first, ...rest] = args;
  if (first === "status") return (await import("./configure/status.ts")).statusCommand({ ...invocation, args: rest });
  if (first === "explain") return (await import("./configure/explain.ts")).explainCommand(invocation, rest[0] ?? "");
  return configureCommand(invocation);
});

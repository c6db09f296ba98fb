import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";

/** Bytecode suits only the Node that made it. With any other, the bundle is compiled as usual. */
export function bytecodePath(launcher: string): string {
  return launcher.replace(/\.js$/, `.${process.version}-${process.arch}.bytecode`);
}

/** Runs the CommonJS bundle that stands beside the launcher, as if it were the launcher. */
export function startBundle(launcher: string): Script {
  const filename = launcher.replace(/\.js$/, ".cjs");
  // All but its comments is ASCII, and this spares the decoding.
  const source = readFileSync(filename, "latin1").replace(/^#!.*/, "");
  const bytecode = existsSync(bytecodePath(launcher)) ? { cachedData: readFileSync(bytecodePath(launcher)) } : {};
  const script = new Script(`(function (require, __filename) {${source}\n})`, { filename, ...bytecode });
  script.runInThisContext()(createRequire(launcher), launcher);
  return script;
}

// The commands are in dist/, which an install script builds. This folder is not built, so that a package installed with
// scripts off still has its commands, and they can say what is missing. It is CommonJS, which Node starts soonest.
const { existsSync, readFileSync, writeSync } = require("node:fs");
const { join } = require("node:path");

const root = join(__dirname, "..");

function stop(name, advice) {
  writeSync(2, `${name}: error: ${root}: ${readFileSync(join(__dirname, `${advice}.txt`))}`);
  process.exitCode = 1;
}

/** Starts a command from dist/, or says why that cannot be done and what to do about it. */
exports.start = (name) => {
  const isCheckout = () => existsSync(join(root, "src"));
  const [major, minor] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 19)) return stop(name, "old-node");
  // The build writes this file last.
  const launcher = join(root, "dist", `${name}.js`);
  if (!existsSync(launcher) && isCheckout()) return stop(name, "unbuilt-checkout");
  if (!existsSync(join(root, "dist"))) return stop(name, "unbuilt-package");
  try {
    require("../dist/start-bundle.cjs").startBundle(launcher);
  } catch (error) {
    // A command reports its own failures, so this is one of loading it.
    stop(name, isCheckout() ? "unbuilt-checkout" : "damaged-package");
    writeSync(2, `  (${String(error).split("\n")[0]})\n`);
  }
};

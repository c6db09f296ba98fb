// The commands are in dist/, which an install script builds. This folder is not built, so that a package installed with
// scripts off still has its commands, and they can say what is missing. It is CommonJS, which Node starts soonest.
const { existsSync, readFileSync, writeSync } = require("node:fs");
const { join } = require("node:path");

/** The path of a command's built file. If there is none, says what to do and ends the process. */
exports.builtCommand = (name) => {
  const root = join(__dirname, "..");
  const path = join(root, "dist", `${name}.js`);
  if (existsSync(path)) return path;
  const advice = readFileSync(
    join(__dirname, existsSync(join(root, "src")) ? "unbuilt-checkout.txt" : "unbuilt-package.txt"),
  );
  writeSync(2, `${name}: error: ${root}: ${advice}`);
  process.exit(1);
};

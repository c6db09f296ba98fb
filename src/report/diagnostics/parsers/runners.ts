import { markerParser } from "../parser.ts";

/** What other build tools and the shell say when a command has failed. */
export const runners = markerParser("runner", [
  // `|| true` under `sh -x`.
  ["ignored", /^\++ (?:true|:)$/, "+ true", "+ :\n"],

  // cargo, setuptools and pip.
  [
    "heading",
    /^error: (?:failed to run custom build command|subprocess-exited-with-error)/,
    "custom build command",
    "subprocess-exited",
  ],
  [
    "result",
    /^error: (?:[Cc]ould not compile|test failed, to rerun|build failed|command '.*' failed with exit)/,
    "could not compile",
    "to rerun",
    "error: command '",
  ],
  // npm, Yarn and pnpm.
  ["result", /^npm (?:ERR!|error) (?:code ELIFECYCLE|Test failed|Lifecycle script)/],
  ["heading", /^npm (?:ERR!|error) (?:code \w+|Missing script)/, "npm ERR! ", "npm error "],
  ["result", /^error Command failed with exit code|^\s*ELIFECYCLE\s/, "Command failed with", "ELIFECYCLE"],
  // Maven, Gradle, Ant, MSBuild, Xcode, SCons, Bazel, Rake, and scripts that say the same.
  [
    "heading",
    /^(?:\[INFO\] BUILD FAILURE|FAILURE: Build (?:failed|completed with)|BUILD FAILED$|rake aborted!)/,
    "BUILD FAIL",
    "FAILURE: Build",
    "rake aborted",
  ],
  [
    "result",
    /^\W*(?:(?:error|fatal): )?(?:the )?(?:build|compilation) (?:has )?failed(?:\W*$| in \d| with )/i,
    "compilation failed",
    "has failed",
  ],
  [
    "result",
    /^=+ (?:Build|Rebuild All): \d+ succeeded, [1-9]\d* failed|^\*\* [A-Z]+ FAILED \*\*/,
    " succeeded, ",
    "FAILED **",
  ],
  [
    "result",
    /^scons: \*\*\* \[.*\] Error|^scons: building terminated|^(?:ERROR|FAILED): Build did NOT/,
    "scons: ",
    "Build did NOT",
  ],
  ["result", /^make: Fatal error: Command failed/, "make: Fatal"],
]);

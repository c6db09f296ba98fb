import { markerParser } from "../parser.ts";

/** What other build tools, the shell and CI services say when a command has failed. */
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
  ["heading", /^npm (?:ERR!|error) (?:code \w+|Test failed|Missing script)/, "npm ERR! ", "npm error "],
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

  // GitHub Actions, GitLab, Jenkins, Travis, Azure, CircleCI, AppVeyor and container builds.
  [
    "final",
    /^(?:Error: )?Process completed with exit code [1-9]|^ERROR: Job failed/,
    "Process completed",
    "Job failed",
  ],
  [
    "final",
    /^Finished: (?:FAILURE|ABORTED)$|^Build step .* marked build as failure|^ERROR: script returned exit code/,
    "Finished: ",
    "marked build",
    "script returned",
  ],
  ["final", /^The command ["'].*["'] (?:(?:failed and )?exited with|returned a non-zero code:) [1-9]/, "The command "],
  [
    "final",
    /^Done\. Your build exited with [1-9]|^(?:\S+ )?[Ee]xited with code (?:exit status )?'?[1-9]/,
    "Your build exited",
    "exited with code",
  ],
  [
    "final",
    /^ERROR: (?:failed to (?:solve|build)|process ".*" did not complete)|^Error: building at STEP/,
    "failed to solve",
    "did not complete",
    "building at STEP",
  ],
  [
    "fatal",
    /^(?:No output has been received in the last|The job exceeded the maximum|Build timed out \()/,
    "No output has",
    "job exceeded",
    "Build timed out",
  ],
]);

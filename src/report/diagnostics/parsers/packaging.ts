import { marker, markerParser, type Parser, preceding } from "../parser.ts";

/** The tools that build Debian's and RPM's packages, and those that install what a build depends on. */
export const packaging = markerParser("packaging", [
  ["started", /^dpkg-buildpackage: (?:info: )?source package |^Executing\(%\w+\): /, "source package ", "Executing(%"],
  ["advanced", /^ {3}dh_(?:auto_\w+|prep|builddeb)\b/, "   dh_auto", "   dh_prep", "   dh_builddeb"],
  ["finished", /^dpkg-buildpackage: .* upload\b|^Status: successful$/, " upload", "Status: successful"],
  ["finished", /^Wrote: \S+\.rpm$|^\+ exit 0$/, "Wrote: ", "+ exit 0"],

  ["result", /^dh\w*: .* (?:returned exit code|died with signal) \d+$/, "returned exit code", "died with signal"],
  ["result", /^dh_\w+: (?:error: )?missing files, aborting/, "files, aborting"],
  ["result", /^E: pybuild \S+ .* failed with: /, "E: pybuild"],
  [
    "final",
    /^dpkg-buildpackage: (?:error: .* (?:exit status|signal)|\w+: build dependencies\/)/,
    "dpkg-buildpackage: ",
  ],
  [
    "final",
    /^debuild: fatal error|^E: (?:Build failure|Failed autobuilding|pbuilder-\S+ failed)/,
    "debuild: ",
    "E: Build",
    "E: Failed",
    "E: pbuilder",
  ],
  [
    "final",
    /^Status: (?:attempted|failed|given-back)$|^Fail-Stage: /,
    "Status: attem",
    "Status: fail",
    "given-back",
    "Fail-Stage",
  ],
  ["fatal", /^(?:E: )?Build killed with signal/, "Build killed"],
  [
    "result",
    /^E: (?:Unable to correct problems|Package installation failed|Sub-process .* error code)/,
    "E: Unable",
    "E: Package",
    "E: Sub-process",
  ],
  ["result", /^E: (?:Unmet dependencies|Unable to satisfy dependencies)/, "E: Unmet"],
  ["fatal", /^E: (?:Unable to (?:locate|find a source) package|Package .* has no installation candidate)/],

  ["final", /^(?:error: )?Bad exit status from /, "Bad exit status"],
  ["final", /^Copr build error: |^\S+ failed "build .*" at /, "Copr build error", 'failed "build'],
  [
    "final",
    /^(?:ERROR: Exception\(\S+\) Config\(|(?:ERROR|\S*Error): Command failed:$)/,
    "Exception(",
    "Command failed:",
  ],
  ["heading", /^RPM build errors:$/, "RPM build errors"],
  ["started", /^Going to install missing buildrequires/, "Going to install"],
  [
    "heading",
    /^Failed to resolve the transaction:|^ *Problem(?: \d+)?: (?:conflicting requests|package |cannot install)/,
    "Failed to resolve the",
    "conflicting requests",
    ": cannot install",
    "Problem: package",
  ],
  [
    "fatal",
    /^ *(?:- |Problem(?: \d+)?: )?nothing provides |^(?:No matching package to install|Error: No Package found for)/,
    "nothing provides",
    "No matching package",
    "No Package found",
  ],
  ["result", /^Error: (?:Unable to find a match|Some packages could not be found)/, "find a match", "Some packages"],

  [
    "final",
    /^==> ERROR: (?:A failure occurred in|Could not resolve all)|^ \* ERROR: \S+ failed \(/,
    "==> ERROR",
    " * ERROR: ",
  ],
  ["heading", /^ERROR: (?:unable to select packages|unsatisfiable constraints):/, "unable to select", "unsatisfiable"],
]);

/** mock logs the status of every command that it runs, and minds only some. Those say that they have failed. */
export const mock: Parser = {
  tool: "packaging",
  triggers: ["return code was"],
  parse(line) {
    if (!/^Child return code was: [1-9]/.test(line.text)) return undefined;
    const last = preceding(line, /^(?:(Error|error|Failed)\b|Executing command: |Child return code)/, 20);
    return last?.[1] ? marker("result", line.text) : undefined;
  },
};

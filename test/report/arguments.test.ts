import { expect, test } from "vitest";
import { parseArguments } from "../../src/cli/report/arguments.ts";
import { COMMANDS } from "../../src/cli/report/commands.ts";
import { flagOf, OPTIONS } from "../../src/cli/report/options.ts";

const parse = (line, environment = {}) => parseArguments(line.split(" ").filter(Boolean), environment);

test.each([
  ["", { command: "compose", operands: [] }],
  ["a 007 - 1e3 filter", { command: "compose", operands: ["a", "007", "-", "1e3", "filter"] }],
  ["--quiet --to a nightly --to b", { command: "nightly", settings: { quiet: true, to: ["a", "b"] } }],
  ["--note filter a", { command: "compose", operands: ["a"], settings: { note: "filter" } }],
  ["--keep -Werror filter --no-delete -- -x", { operands: ["-x"], settings: { keep: ["-Werror"], delete: [] } }],
  ["filter --keep --help a", { operands: ["a"], settings: { keep: ["--help"] } }],
  ["-- filter a", { command: "filter", operands: ["a"] }],
  ["run --note=x -- make -j 04 --help -- help", { operands: ["make", "-j", "04", "--help", "--", "help"] }],
  ["run --quiet make check", { command: "run", operands: ["make", "check"] }],
  ["filter --to a --context 3 --keep x", { idleFlags: ["context", "to"] }],
  ["nightly --interactive", { isInteractive: false, idleFlags: ["interactive"] }],
])("%j is read as %j", (line, expected) => {
  expect(parse(line)).toMatchObject(expected);
});

test("a variable draws no warning, and cannot start a dialogue", () => {
  const environment = { XE_BUILD_REPORT_HISTORY: "3", XE_BUILD_REPORT_INTERACTIVE: "1" };
  expect(parse("a", environment)).toMatchObject({ idleFlags: [], isInteractive: false });
});

test.each(["run make --quiet", "run make -j4", "run make -- check", "run make help"])("%j needs its --", (line) => {
  expect(() => parse(line)).toThrow("put -- before the command");
});

test.each(Object.keys(COMMANDS))("the help of %s lists its own flags and no others", (command) => {
  const help = parse(`${command === "compose" ? "" : command} --help`);
  const own = Object.keys(OPTIONS).filter((key) => OPTIONS[key].commands.includes(command));
  expect(help.match(/(?<=^ {6}--)[\w-]+/gm).sort()).toEqual([...own.map(flagOf), "version"].sort());
});

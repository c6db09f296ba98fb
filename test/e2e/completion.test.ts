import { execa } from "execa";
import { expect, test } from "vitest";
import { reportCompletion } from "../../src/cli/completion/report.ts";
import { project } from "../helpers/configure.ts";
import { installed, ROOT, run, scratch } from "../helpers/run.ts";

const options = `sound: complex({ help: "Sound.", components: { native: "auto", nas: "auto" } }),
  locking: keyword({ help: "Locks.", values: ["flock", "lockf"] }), zlib: flag({ help: "Zlib." })`;
const wordsIn = (answer) => answer.replace(/\t.*/g, "").trim().replaceAll("\n", " ");

test.each([
  ["r", "run"],
  ["beta", ":files"],
  ["--format=j", "--format=json --format=junit"],
  ["--note run filter --s", "--syntax"],
  ["nightly --templates ", ":directories"],
  ["run -- ma", ":programs"],
  ["run -- make --he", ":files"],
])("xe-build-report completes %j to %j", (line, expected) => {
  expect(wordsIn(reportCompletion(["words", ...line.split(" ")]))).toBe(expected);
});

test.each([
  ["--srcdir=src --with-sound=nas,n", "--with-sound=nas,native --with-sound=nas,nonative"],
  ["--srcdir src --disable-z", "--disable-zlib"],
  ["--with-rp", "--with-rpath"],
  ["--prefix=/u", ":directories"],
])("beside a broken project, xe-configure completes %j to %j", async (line, expected) => {
  const dir = scratch({ "configure.ts": "export default = ;", "src/configure.ts": project("", { options }) });
  const { stdout, stderr } = await run("xe-configure", dir, ["completion", "words", "--", ...line.split(" ")]);
  expect(wordsIn(stdout) + stderr).toBe(expected);
});

// zsh completes only in a terminal, so there its function is called with a _describe that prints.
const ASK = {
  bash: 'eval "$($1 completion bash)"; COMP_LINE="$1 $2"; COMP_POINT=999; _${1//-/_} $1 "${2#*=}"; echo "$COMPREPLY"',
  zsh: 'compdef() :; _describe() echo $whole; eval "$($1 completion zsh)"; words=($1 $2) CURRENT=2 PREFIX=$2; _${1//-/_}',
  fish: '$argv[1] completion fish | source; complete -C "$argv[1] $argv[2]"',
};

for (const [shell, script] of Object.entries(ASK)) {
  test.runIf(installed(shell))(`${shell} completes both commands`, async () => {
    const launcher = (name) => `#!/bin/sh\nexec "${process.execPath}" "${ROOT}/bin/${name}.js" "$@"\n`;
    const cwd = scratch({
      "configure.ts": project("", { options }),
      "xe-configure": launcher("xe-configure"),
      "xe-build-report": launcher("xe-build-report"),
    });
    const env = { PATH: `${cwd}:${process.env.PATH}`, HOME: cwd };
    const ask = async (...args) =>
      (await execa(shell, ["-c", script, shell === "fish" ? "--" : shell, ...args], { cwd, env })).stdout;
    const whole = (flag, value) => (shell === "bash" ? value : `${flag}=${value}`);
    expect(await ask("xe-configure", "--with-locking=f")).toBe(whole("--with-locking", "flock"));
    expect(await ask("xe-build-report", "--format=sa")).toBe(whole("--format", "sarif"));
  });
}

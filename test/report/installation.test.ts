import { join } from "node:path";
import { expect, test } from "vitest";
import { configurationChanges } from "../../src/report/installation.ts";
import { scratch } from "../helpers/run.ts";
import { reportOn } from "./helpers.ts";

const run = (title, ...lines) =>
  `uname -a: Linux a\n\n./configure '--with-x'\n\n\n${title} configured for \`x86_64-pc-linux-gnu'.\n\nSound:\n${lines.map((line) => `  ${line}\n`).join("")}\n`;
const INSTALLATION = run("chime 0.9", "NAS sound: yes") + run('chime 1.0 "Glöckchen" ', "NAS sound: no");
const VERSION = 'bell_major_version=2\nbell_minor_version=1\nbell_codename="Glöckchen"\n';

const SAVED = {
  plain: (text) => text,
  "a byte-order mark and CRLF": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "colour and no-break spaces": (text) => text.replaceAll("configured for", "\x1b[1mconfigured\u00a0for\x1b[m"),
  "Latin-1 and no final newline": (text) => Buffer.from(text.trimEnd(), "latin1"),
};

test.each(Object.keys(SAVED))("the subject comes from the last run, else from version.sh (%s)", async (form) => {
  const dir = join(scratch({ "é x/I": SAVED[form](INSTALLATION), "é x/v": SAVED[form](VERSION) }), "é x");
  const [installation, versionFile] = [join(dir, "I"), join(dir, "v")];
  const report = await reportOn("done\n", { installation, versionFile });
  expect(report.subject).toBe('[Success] chime 1.0 "Glöckchen", x86_64-pc-linux-gnu');
  expect(report.installation).toEqual([expect.stringMatching(/^uname.*NAS sound: no$/s)]);
  expect((await reportOn("", { installation, allRuns: true })).installation.length).toBe(2);
  expect((await reportOn("done\n", { versionFile })).subject).toMatch(/^\[Success\] bell 2\.1 "Glöckchen", \S+/);
});

test("changes in the configuration are told setting by setting, whatever the padding", () => {
  const before = run("a 1", "NAS sound: yes", "Compiler version: gcc 12", "Prefix: /usr", "Using ALSA.");
  const now = run("a 1", "NAS sound:   no", "Compiler version: gcc 13", "Prefix:     /usr", "- PNG: yes");
  expect(configurationChanges(before, now)).toEqual([
    { setting: "NAS sound", before: "yes", now: "no" },
    { setting: "Compiler version", before: "gcc 12", now: "gcc 13" },
    { setting: "PNG", before: null, now: "yes" },
    { setting: "Using ALSA.", before: "", now: null },
  ]);
});

import { execaSync } from "execa";
import { expect, test } from "vitest";
import { buildMessage } from "../../../src/report/mail/message.ts";
import { render, reportDocument } from "../../../src/report/render/document.ts";
import { builtInTemplates, loadTemplates } from "../../../src/report/render/templates.ts";
import { installed, ROOT, scratch } from "../../helpers/run.ts";
import { reportOn } from "../helpers.ts";

const HOSTILE = '<script>alert("x")</script> ]]> & ``` [a](https://example.org) {{x}} \x01';
const LOG = `cc -c a.c\nsrc/a b.c:3:9: warning: old [-Wold]\nb.c:4:1: warning: fresh ${HOSTILE}\nc.c:5:2: error: ${HOSTILE}\n    5 | x\nmake: *** [Makefile:2: c.o] Error 1\n`;

async function rendered(format, settings = {}, templates = builtInTemplates) {
  const baseline = await reportOn("src/a b.c:1:9: warning: old [-Wold]\n");
  return String(render(reportDocument(await reportOn(LOG, settings, baseline)), format, templates));
}

test("the first five lines say whether, where and why; the rest follows in order", async () => {
  const text = await rendered("text", { note: "my note" });
  expect(text.split("\n").slice(0, 5).join("\n")).toMatch(
    /^\[Failure\].*failed.*line 4 of make\.log.*c\.c:5:2: error/s,
  );
  expect(text).toMatch(
    /New warnings \(1\):\n {2}b\.c:4:1: fresh.*1 error, 2 warnings \(1 new, 0 fixed\).*my note.*\n {2}2: src.*\n {2}5- .*\n\nThe lines were chosen by the default patterns\.\n$/s,
  );
});

test("in HTML, log text stays text", async () => {
  const html = await rendered("html", { note: HOSTILE, subject: HOSTILE, builder: HOSTILE, keep: "<script>" });
  expect(html).not.toMatch(/<script|<a /);
  expect(html).toContain("&lt;script&gt;");
});

test("in Markdown, log text is in code that it cannot close, and other text is escaped", async () => {
  const markdown = await rendered("markdown", { note: HOSTILE, subject: HOSTILE, builder: "a|b" });
  const prose = markdown.replace(/^(`{3,})\n.*?\n\1$/gms, "").replace(/(?<![\\`])(`+)(?!`).*?(?<!`)\1(?!`)/g, "");
  expect(prose).not.toMatch(/<script|(?<!\\)`|\]\(|error:/);
  expect(prose).toContain("a\\|b");
});

test("SARIF has rules, places and the state against the baseline", async () => {
  const { version, runs } = JSON.parse(await rendered("sarif"));
  expect(version).toBe("2.1.0");
  expect(runs[0].tool.driver.rules).toContainEqual({ id: "-Wold" });
  expect(runs[0].results).toMatchObject([
    {
      ruleId: "-Wold",
      baselineState: "unchanged",
      locations: [{ physicalLocation: { artifactLocation: { uri: "src/a%20b.c" }, region: { startLine: 3 } } }],
    },
    { level: "warning", baselineState: "new" },
    { level: "error" },
  ]);
});

test.runIf(installed("python3"))("JUnit is well-formed XML that holds the cause", async () => {
  const program =
    "import sys, xml.etree.ElementTree as E; r = E.parse(sys.stdin).getroot(); print(r.get('failures'), r.find('.//failure').get('message'))";
  const { stdout } = execaSync("python3", ["-Xutf8", "-c", program], { input: await rendered("junit") });
  expect(stdout).toBe(`1 c.c:5:2: error: ${HOSTILE.replace("\x01", "\ufffd")}`);
});

test("a template of the user's replaces only its own format", async () => {
  const templates = await loadTemplates(
    scratch({ "report.text.hbs": "{{status}} <{{plural counts.errors 'error'}}>" }),
  );
  expect(await rendered("text", {}, templates)).toBe("Failure <1 error>");
  expect(await rendered("html", {}, templates)).toContain("<!DOCTYPE html>");
});

test.each(["text", "html", "markdown"])("a copy of the built-in %s template works as the user's", async (format) => {
  const copies = await loadTemplates(`${ROOT}/templates/report`, expect.unreachable);
  expect(await rendered(format, { keep: "x" }, copies)).toBe(await rendered(format, { keep: "x" }));
});

test.each(["text", "html", "markdown"])("in %s, patterns of the user's follow the excerpts", async (format) => {
  expect(await rendered(format, { keep: "fresh|old" })).toMatch(/lines kept.*Kept:.*fresh\|old.*Deleted:.*default/s);
});

test.each([
  ["text", /^\[Unknown\].*\nIt is unknown whether the build succeeded/],
  ["markdown", /\*\*It is unknown whether/],
  ["html", /background:#825d00">\n<h1[^>]*>It is unknown whether/],
  ["junit", /errors="1".*<error message="Unknown/s],
  ["sarif", /"buildStatus": ?"Unknown"/],
])("in %s, an empty log is no success", async (format, expected) => {
  expect(String(render(reportDocument(await reportOn("")), format, builtInTemplates))).toMatch(expected);
});

test("SARIF doubles braces, and does not blame its tool for a failed build", async () => {
  const [{ results, invocations }] = JSON.parse(await rendered("sarif")).runs;
  expect(results[2].message.text).toContain("{{{{x}}}}");
  expect(invocations).toEqual([{ executionSuccessful: true }]);
});

test.each([
  ["{{#if faild}}x{{/if}}", "", 'the name "faild" is unknown, and counts as empty. Did you mean "failed"?'],
  ["{{#unless counts.eror}}x{{/unless}}", "x", '"eror"'],
  ["{{#each diagnostics}}{{#if (eq ../statsu 1)}}x{{/if}}{{/each}}", "", '"statsu"'],
  ["{{#each diagnostics as |d i|}}{{#if d.isnew}}{{else if i}}x{{/if}}{{/each}}", "xx", '"isnew"'],
  ["{{#each logs}}{{#if @root.history.change}}{{else if @first}}{{pad this.name 1}}{{/if}}{{/each}}", "make.log"],
  ["{{#with cause}}{{#if ../diagnostics.length}}{{indent 0 ../diagnostics.[0].code}}{{/if}}{{/with}}", "-Wold"],
])("an unknown name in a helper's argument is pointed out once: %s", async (source, text, warning) => {
  const warnings = [];
  const templates = await loadTemplates(scratch({ "report.text.hbs": `-\n${source}` }), (said) => warnings.push(said));
  expect(await rendered("text", {}, templates)).toBe(`-\n${text}`);
  expect(warnings).toEqual(warning ? [expect.stringMatching(/report.text.hbs:2: /)] : []);
  expect(warnings.join()).toContain(warning ?? "");
});

test.each([
  ["a\n{{#if status}}\n{{/each}}\n", 2, "doesn't match"],
  ["a\nb\n{{status}\n", 3, "cannot be parsed"],
  ["a\n{{#if status}}", 2, "never closed"],
  ["a\n{{statsu}}", 2, 'unknown name "statsu"'],
  ["a\n\n{{shout status}}", 3, 'unknown name "shout"'],
  ["a\n{{> part}}", 2, 'unknown name "part"'],
])("the broken template %j is named with its line", async (source, line, words) => {
  const load = loadTemplates(scratch({ "report.text.hbs": source }));
  const error = await load.then((templates) => rendered("text", {}, templates)).catch((thrown) => thrown);
  expect(error.describe()).toContain(`report.text.hbs:${line}: `);
  expect(error.message).toContain(words);
});

test("a misnamed template is not passed over in silence", async () => {
  const error = await loadTemplates(scratch({ "report.txt.hbs": "" })).catch((thrown) => thrown);
  expect(error.describe()).toContain('Did you mean "report.text.hbs"');
});

test("a mail stays small even if the user's template prints everything", async () => {
  const templates = await loadTemplates(scratch({ "report.html.hbs": "{{#each diagnostics}}{{message}}{{/each}}" }));
  const log = Array.from({ length: 3000 }, (_, index) => `a.c:1:1: warning: ${index} ${"é".repeat(99)}\n`).join("");
  const from = { name: "", address: "a@example.org" };
  const { raw } = await buildMessage(reportDocument(await reportOn(log)), templates, { from, to: [from] });
  expect(raw.indexOf("Content-Disposition: attachment")).toBeGreaterThan(0);
  expect(raw.indexOf("Content-Disposition: attachment")).toBeLessThan(90_000);
});

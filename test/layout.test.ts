// The rules of docs/architecture.md about which part may use which.
import { readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { ROOT, read } from "./helpers/run.ts";

const SOURCES = readdirSync(join(ROOT, "src"), { recursive: true })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => ({ path, text: read(ROOT, `src/${path}`) }));

/** Each part may load itself and those before it. `configure/` alone stands for the files at its top. */
const ORDER = [
  "support/",
  ..."options/ toolchain/ checks/ more-checks/ shell/ outputs/ adopt/ automake/ libtool/ targets/"
    .split(" ")
    .map((stage) => `configure/${stage}`),
  "configure/",
  "migrate/",
  "report/",
  "index.ts",
  "cli/",
];
const rankOf = (path) => ORDER.findIndex((part) => path.startsWith(part));

/** What is loaded when the code runs. An import of types alone loads nothing. */
const LOADS = SOURCES.flatMap(({ path, text }) =>
  [...text.matchAll(/(?:^(?:import|export) (?!type )[^;]*? from |await import\()"(\.[^"]*\.ts)"/gm)].map(([, name]) => [
    path,
    posix.join(posix.dirname(path), name),
  ]),
);

test("imports never point back", () => {
  expect(LOADS.length).toBeGreaterThan(SOURCES.length);
  expect(LOADS.filter(([from, to]) => rankOf(to) < 0 || rankOf(to) > rankOf(from))).toEqual([]);
});

test("report/ loads nothing but itself and support/", () => {
  expect(LOADS.filter(([from, to]) => from.startsWith("report/") && !/^(report|support)\//.test(to))).toEqual([]);
});

test("only cli/ touches the process's arguments, terminal and exit status", () => {
  const touching = SOURCES.filter(({ text }) => /\bprocess\.(argv|exit|std(in|out|err))|\bconsole\.\w+\(/.test(text));
  expect(touching.map(({ path }) => path).filter((path) => !path.startsWith("cli/"))).toEqual([]);
});

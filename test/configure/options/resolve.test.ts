import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseCommandLine } from "../../../src/cli/configure/arguments.ts";
import { resolveOptions } from "../../../src/configure/options/resolve.ts";
import { validateOptions } from "../../../src/configure/options/validate.ts";
import { canonicalizePath, complex, flag, keyword, paths, splitPaths, text } from "../../../src/index.ts";
import { UserError } from "../../../src/support/errors.ts";
import { scratch } from "../../helpers/run.ts";

const OPTIONS = {
  video: complex({ help: "", components: { x11: "auto", notify: "yes", fb: "no" } }),
  "lock-style": keyword({ help: "", values: ["fcntl", "dot"] }),
  tls: flag({ help: "" }),
  imap: flag({ help: "", requires: ["tls"] }),
  idle: flag({ help: "", requires: ["imap"] }),
  spool: text({ help: "", default: "/var/mail" }),
  fonts: paths({ help: "" }),
};

const resolve = (line, options = OPTIONS) =>
  resolveOptions(options, [parseCommandLine(line.split(" ").filter(Boolean)).parsed.mentions]);

describe("a complex option", () => {
  test.each([
    ["", "auto yes no"],
    ["--with-video", "auto yes no"],
    ["--with-video=", "auto yes no"],
    ["--enable-video=fb", "auto yes yes"],
    ["--without-video", "no no no"],
    ["--with-video=al,nox11", "no yes yes"],
    ["--with-video=non,,notify", "no yes no"],
    ["--with-video=nonotify", "auto no no"],
    ["--with-video=fb,nofb", "auto yes no"],
    ["--with-video=fb --enable-video=x11", "yes yes no"],
  ])("%j gives %s", (line, wanted) => {
    expect(Object.values(resolve(line).video).join(" ")).toBe(wanted);
  });

  test.each([
    ["--with-video=fb,none", /only stand first/],
    ["--with-video=yes,fb", /"yes" is not a component/],
    ["--with-video=x12", /Did you mean "x11"/],
    ["--with-lock_style=dott", /Did you mean "dot"\? The values are: fcntl, dot/],
    ["--with-lock-style", /"yes" is not allowed/],
    ["--with-tls=maybe", /yes, no, auto/],
    ["--without-tls=1", /takes no value/],
    ["--with-idle --disable-tls", /--with-idle requires --with-tls/],
    ["--jobs=0", /above zero/],
    ["--prefx=/usr", /Did you mean "--prefix"/],
    ["--prefix", /needs a value/],
    ["x86_64-linux", /--host/],
  ])("%s is a usage error", (line, message) => {
    expect.assertions(2);
    try {
      resolve(line);
    } catch (error) {
      expect(error.describe()).toMatch(message);
      expect(error.details.usage).toBe(true);
    }
  });
});

test("dependencies reach through several flags, in both directions", () => {
  expect(resolve("--with-idle")).toMatchObject({ idle: "yes", imap: "yes", tls: "yes" });
  expect(resolve("--without-tls")).toMatchObject({ idle: "no", imap: "no", tls: "no" });
  expect(resolve("--without-imap")).toMatchObject({ idle: "no", imap: "no", tls: "auto" });
});

test("the command line wins over a default that contradicts it", () => {
  const options = { a: flag({ help: "", default: "no" }), b: flag({ help: "", default: "yes", requires: ["a"] }) };
  expect(resolve("--with-b", options)).toEqual({ a: "yes", b: "yes" });
  expect(resolve("", options)).toEqual({ a: "no", b: "no" });
});

describe("requires, with keywords and components", () => {
  const options = {
    x11: flag({ help: "" }),
    sound: complex({ help: "", components: { nas: "auto", esd: "no" }, requires: { nas: ["x11"] } }),
    kit: keyword({ help: "", values: ["gtk", "motif", "auto", "no"], default: "gtk", requires: { gtk: ["x11"] } }),
    bell: flag({ help: "", requires: ["sound=nas"] }),
    cde: flag({ help: "", requires: ["kit=motif"] }),
    menus: flag({ help: "", requires: ["kit"] }),
  };

  test.each([
    ["", { x11: "yes", kit: "gtk", cde: "no", menus: "auto", bell: "auto" }],
    ["--with-bell --without-kit", { sound: { nas: "yes", esd: "no" }, x11: "yes", menus: "no" }],
    ["--with-sound=nonas", { bell: "no" }],
    ["--without-x11", { sound: { nas: "no" }, bell: "no", kit: "no", menus: "no" }],
    ["--without-x11 --with-menus", { kit: "motif" }],
    ["--with-cde", { kit: "motif", x11: "auto" }],
    ["--with-kit=auto", { kit: "auto", cde: "auto" }],
    ["--with-kit=auto --with-cde", { kit: "motif" }],
  ])("%j", (line, wanted) => {
    expect(resolve(line, options)).toMatchObject(wanted);
  });

  test.each([
    ["--with-bell --with-sound=none", /--with-bell requires --with-sound=nas, which was refused/],
    ["--with-kit=gtk --without-x11", /--with-kit=gtk requires --with-x11/],
    ["--with-cde --with-kit=gtk", /--with-kit=gtk cannot go with --with-cde/],
    ["--without-kit --with-menus", /--with-menus cannot go with --with-kit=no/],
  ])("%s is refused", (line, message) => {
    expect(() => resolve(line, options)).toThrow(message);
  });

  test("an entry that names nothing is reported", () => {
    const mistaken = (entry) => () => validateOptions({ ...options, odd: flag({ help: "", requires: [entry] }) });
    for (const entry of ["sound", "sound.nas", "kit=qt", "x11=yes"]) expect(mistaken(entry)).toThrow(/is no flag/);
  });
});

test.each([
  [text({ help: "", default: null }), "has null as its `default`"],
  [complex({ help: "", components: { a: "yes" }, requires: null }), "has null as its `requires`"],
  [complex({ help: "", components: ["a"] }), "has no components"],
  [complex({ help: "", components: { a: "yes" }, default: "all" }), "has text as its default"],
  [{ kind: "constructor" }, "is of no known kind"],
])("a mistaken declaration is named: %j", (odd, message) => {
  expect(() => validateOptions({ odd })).toThrow(`option "odd" ${message}`);
});

test("text and paths", () => {
  expect(resolve("")).toMatchObject({ spool: "/var/mail", fonts: [], "lock-style": undefined });
  expect(resolve("--with-spool=a=b --with-fonts=/a:/b")).toMatchObject({ spool: "a=b", fonts: ["/a", "/b"] });
});

test("a value may follow its flag, be empty, or look like a number", () => {
  const { parsed } = parseCommandLine([
    "--prefix",
    "/o p",
    "--with-tls",
    "CC=cc -m32",
    "--program-prefix=",
    "X=",
    "--program-suffix=-1.10",
  ]);
  expect([...parsed.directories]).toEqual([["prefix", "/o p"]]);
  expect([...parsed.assignments]).toEqual([
    ["CC", "cc -m32"],
    ["X", ""],
  ]);
  expect(parsed.renaming).toMatchObject({ prefix: "", suffix: "-1.10" });
});

test("any command line gives consistent values or a usage error", () => {
  const word = fc.tuple(
    fc.constantFrom("--with-", "--enable-", "--without-", "--disable-", "--", "-", ""),
    fc.constantFrom(...Object.keys(OPTIONS), "prefix", "jobs", "constructor", "__proto__", "q", ""),
    fc.constantFrom("", "", "", "=", "=yes", "=no", "=auto", "=all,nofb", "=fb,none", "=dot", "=,"),
  );
  fc.assert(
    fc.property(fc.array(word, { maxLength: 4 }), (words) => {
      let values = resolve("");
      try {
        values = resolve(words.map((parts) => parts.join("")).join(" "));
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
        expect(error.details.usage).toBe(true);
        return;
      }
      if (values.idle === "yes") expect([values.imap, values.tls]).toEqual(["yes", "yes"]);
      for (const want of Object.values(values.video)) expect(["yes", "no", "auto"]).toContain(want);
    }),
    { seed: 3, numRuns: 1000 },
  );
});

test("lists of directories", () => {
  const spaced = `${scratch({ "a b/file": "" })}/a b`;
  expect(splitPaths("/a b:/c::/d")).toEqual(["/a b", "/c", "/d"]);
  expect(splitPaths(" /a  /b ")).toEqual(["/a", "/b"]);
  expect(splitPaths(spaced)).toEqual([spaced]);
  expect(splitPaths("c:\\Program Files\\x;D:/y")).toEqual(["c:\\Program Files\\x", "D:/y"]);
  expect(["/tmp_mnt/home/a", "/tmp_mntx/a"].map(canonicalizePath)).toEqual(["/home/a", "/tmp_mntx/a"]);
});

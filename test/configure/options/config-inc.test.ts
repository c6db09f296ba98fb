import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readNmakeSettings } from "../../../src/configure/options/nmake.ts";
import { UserError } from "../../../src/support/errors.ts";
import { configure, project } from "../../helpers/configure.ts";
import { scratch, write } from "../../helpers/run.ts";

function settings(text, dir = scratch()) {
  write(dir, { "config.inc": text });
  return Object.fromEntries(
    readNmakeSettings(join(dir, "config.inc"), { HOME: "/home/me" }).map(({ name, value }) => [name, value]),
  );
}

test("reads macros, conditions, comments and continuations", () => {
  const text = String.raw`# settings
ROOT = "c:\my libs"  # where
A=$(ROOT)\a
B=one \
 two^#
B=$(B) three
!if "$(ROOT)" == "x"
C=1
!ELSE IF !defined(NONE) && (2 > 1 || 0)
C=$(HOME)
! ifdef NONE
C=3
! endif
!else
C=4
!endif`;
  expect(settings(text.replaceAll("\n", "\r\n"))).toEqual({
    ROOT: "c:\\my libs",
    A: "c:\\my libs\\a",
    B: "one   two# three",
    C: "/home/me",
  });
});

test.each([
  ["A=1\n!if 1\n", /config.inc:2: this !if is never closed/],
  ["!endif", /config.inc:1: !endif has no !if/],
  ["\n!if $(NONE) == 1\n!endif", /config.inc:2: cannot read the condition/],
  ["all: x", /config.inc:1: cannot read "all: x"/],
  ["A=$(B)\nB=$(A)", /without end/],
  ["!include config.inc", /nested more than 100/],
  ["!if 1\n".repeat(5000), /nested more than 100/],
  [`!if ${"(".repeat(5000)}1\n!endif`, /nested more than 100/],
  [`A=x\n${"A=$(A)$(A)\n".repeat(60)}`, /longer than 1 MiB/],
])("refuses bad input %#", (text, message) => {
  expect.assertions(1);
  try {
    settings(text);
  } catch (error) {
    expect(error.describe()).toMatch(message);
  }
});

test("nested conditions choose the branch that a model does", () => {
  const dir = scratch();
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof({ maxDepth: 5 }, fc.nat(99), fc.tuple(fc.nat(2), fc.nat(2), tie("tree"), tie("tree"))),
  }));
  const written = (node) =>
    Array.isArray(node)
      ? `N=${node[0]}\n!if $(N) == ${node[1]}\n${written(node[2])}!else\n${written(node[3])}!endif\n`
      : `X=${node}\n`;
  const chosen = (node) => (Array.isArray(node) ? chosen(node[node[0] === node[1] ? 2 : 3]) : String(node));
  fc.assert(
    fc.property(tree, (node) => settings(written(node), dir).X === chosen(node)),
    { seed: 4, numRuns: 200 },
  );
});

test("any text is read, or refused with its line", () => {
  const dir = scratch();
  const piece = fc.constantFrom(
    "!if ",
    "!else",
    "!endif",
    "\n",
    "\n",
    "A",
    "=",
    "$(A)",
    "$(",
    ")",
    "(",
    '"',
    "1",
    "&&",
    "\\",
    "^",
    "#",
    "defined",
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => {
      try {
        return typeof settings(pieces.join(""), dir) === "object";
      } catch (error) {
        return error instanceof UserError && /config.inc:\d+/.test(error.describe());
      }
    }),
    { seed: 5, numRuns: 600 },
  );
});

test("settings become options, a prefix and site directories, and the command line wins", async () => {
  const options = `png: flag({ help: "" }), gif: flag({ help: "" }), "mail-locking": keyword({ help: "", values: ["file"] }),
    sound: complex({ help: "", components: { native: "auto", nas: "auto", esd: "auto" } })`;
  const dir = scratch({
    "configure.ts": project('c.header("png-here.h");', { options }),
    "libs/png/png-here.h": "",
    "config.inc":
      'LIBS_ROOT=libs\nHAVE_PNG=1\nPNG_DIR="$(LIBS_ROOT)\\png"\nHAVE_GIF=1\nHAVE_NATIVE_SOUND=0\nHAVE_NAS_SOUND=1\nHAVE_PGN=1\nMAIL_LOCKING=file\nINSTALL_DIR=c:\\Program Files\\Sample\n',
  });
  const result = await configure(dir, ["--config-inc", "config.inc", "--without-gif", "--with-sound=nonas"]);
  expect(result.options).toEqual({
    png: "yes",
    gif: "no",
    "mail-locking": "file",
    sound: { native: "no", nas: "no", esd: "auto" },
  });
  expect(result.variables.prefix).toBe("c:/Program Files/Sample");
  expect(result.macros.HAVE_PNG_HERE_H).toBe("1");
  expect(result.stderr).toBe(
    "xe-configure: warning: config.inc:7: HAVE_PGN matches no option; did you mean HAVE_PNG?\n",
  );
});

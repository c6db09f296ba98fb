// Which release of a third party's macro a project has.
//
// Projects carry their own copies, and some change them: one's AX_CHECK_COMPILE_FLAG links, and with a program of
// its own. So a macro becomes a call only if its text is that of a release whose results the call gives. Any other
// expands as it is, which is longer and as right.
import { createHash } from "node:crypto";

/** The fingerprints of the releases of each macro, and of the variants that a call must tell apart. */
const RELEASES = {
  PKG_PROG_PKG_CONFIG: { usual: "a9667cf5", insists: "b9737ca2" },
  PKG_CHECK_EXISTS: { usual: "c4878e8d" },
  PKG_CHECK_MODULES: { usual: "8b83e21c 4c5c4f42 2eb2bb07" },
  PKG_CHECK_MODULES_STATIC: { usual: "87ad8153" },
  PKG_CHECK_VAR: { usual: "46a42e1e" },
  AX_PTHREAD: {
    usual: "31ff5630 3779d7a0 3a4fc1cc 976a9e6f 455681a7 5fb09a7a",
    flagOnly: "db49ac1d 3c5151a1 65eda28e",
  },
  AX_CHECK_COMPILE_FLAG: {
    usual: "2f289ecb 97411e1a a1aaf3e2 bee4cf8a ec2ff18d 7668fbd4 6f6ef309 b48c6709",
    werror: "949dea26",
  },
  AX_CHECK_LINK_FLAG: { usual: "813158d8 c6c6ee56 2a0fedc5" },
  AX_APPEND_FLAG: { usual: "80e938e8 6910e9ae 3a7775b5 661e73d3 001658d1 7f5b5bf4" },
  AX_APPEND_COMPILE_FLAGS: { usual: "0713e9e5 37921f9f 34389b01 5ebe804e" },
  AX_APPEND_LINK_FLAGS: { usual: "67678947 9666001e 7ba385e9 5c3e307c" },
  AM_ICONV_LINK: { usual: "a0d7bfa3 962b86cc" },
  AM_PATH_PROG_WITH_TEST: { usual: "1ead8b7f" },
  AM_GNU_GETTEXT: { usual: "db3de38e 705f1cb5" },
} as const;

export type KnownMacro = keyof typeof RELEASES;

/** The start of the SHA-1 of a definition, without its comments and spacing. */
function fingerprint(definition: string): string {
  const bare = definition.replace(/^\s*#(\s.*)?$|\bdnl\b.*/gm, "").replace(/\s+/g, "");
  return createHash("sha1").update(bare).digest("hex").slice(0, 8);
}

/** Undefined for a copy that is no known release. */
export function variantOf(name: KnownMacro, definition: string | undefined): string | undefined {
  const mark = fingerprint(definition ?? "");
  return Object.entries(RELEASES[name]).find(([, marks]) => marks.split(" ").includes(mark))?.[0];
}

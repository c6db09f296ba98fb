import { expect, test } from "vitest";
import { canonicalMachine } from "../../../src/configure/toolchain/triple.ts";

test.each([
  ["x86_64-linux-gnu", "x86_64-pc-linux-gnu", "x86_64-pc-linux"],
  ["x86_64-redhat-linux", "x86_64-redhat-linux-gnu", "x86_64-redhat-linux"],
  ["amd64-freebsd14.0", "x86_64-pc-freebsd14.0", "x86_64-pc-freebsd14.0"],
  ["s390x-linux-gnu", "s390x-ibm-linux-gnu", "s390x-ibm-linux"],
  ["arm-linux-musleabihf", "arm-unknown-linux-musleabihf", "arm-unknown-linux"],
  ["arm64-apple-darwin23", "aarch64-apple-darwin23", "aarch64-apple-darwin23"],
  ["x86_64-w64-mingw32", "x86_64-w64-mingw32", "x86_64-w64-mingw32"],
])("%s is %s", (name, triple, short) => {
  expect(canonicalMachine(name, "--host")).toMatchObject({ triple, short });
});

test("a name that is no machine's is refused", () => {
  expect(() => canonicalMachine("my machine", "--host")).toThrow(/--host=my machine/);
});

import { execaSync } from "execa";
import fc from "fast-check";
import { expect, test } from "vitest";
import { joinWords, splitWords } from "../../src/support/shell.ts";

const text = (alphabet) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 12 });

test("joined words split into the same words", () => {
  fc.assert(
    fc.property(fc.array(text("ab '\"\\$#&\n\té*")), (words) => {
      expect(splitWords(joinWords(words))).toEqual(words);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("splits as the shell does, and refuses what the shell refuses", () => {
  fc.assert(
    fc.property(text("ab '\"\\\t"), (line) => {
      const shell = execaSync("sh", ["-c", `printf '<%s>' start ${line}`], { reject: false });
      if (shell.failed) expect(() => splitWords(line)).toThrow(/quote is never closed/);
      else
        expect(
          `<start>${splitWords(line)
            .map((word) => `<${word}>`)
            .join("")}`,
        ).toBe(shell.stdout);
    }),
    { seed: 2, numRuns: 200 },
  );
});

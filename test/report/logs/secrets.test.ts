import { expect, test } from "vitest";
import { Masker, secretsIn } from "../../../src/report/logs/secrets.ts";

const tail = "a1B2".repeat(9);
const masker = new Masker(["s3cr3t.pw", "abc"]);

test.each([
  [`use ghp_${tail}.`, "use ***."],
  [`github_pat_${tail} glpat-${tail} npm_${tail} xoxb-${tail}`, "*** *** *** ***"],
  [`AKIA${"A1".repeat(8)}`, "***"],
  [`eyJh${tail}.eyJ${tail}.${tail}`, "***"],
  ["git clone https://ci:p@ss@example.org/a@b", "git clone https://ci:***@example.org/a@b"],
  ["custom+scheme://ci:pass@example.org", "custom+scheme://ci:***@example.org"],
  [`https://${tail}@example.org`, "https://***@example.org"],
  ["-H 'Authorization: Basic Y2k6cHc='", "-H 'Authorization: Basic ***'"],
  ["  password: hunter2\nnext", "  password: ***\nnext"],
  ["https://ci:a/b+c@example.org", "https://ci:***@example.org"],
  [`https://ghp_${tail}:pw@example.org`, "https://***:***@example.org"],
  ["curl -d s3cr3t.pw -u ci:pw", "curl -d *** -u ci:***"],
  ["curl -s -u ci:pw example.org", "curl -s -u ci:*** example.org"],
  ["DB_PASSWORD=swordfish make", "DB_PASSWORD=*** make"],
  ['PASSWORD="two words" make', 'PASSWORD="***" make'],
  ["AWS_SECRET_ACCESS_KEY=abcd/efgh+1 x", "AWS_SECRET_ACCESS_KEY=*** x"],
  ['{"api_key": "0123456789"}', '{"api_key": "***"}'],
  ["get /x?access_token=0123456789&y=1", "get /x?access_token=***&y=1"],
  ["s3cr3t.pw s3cr3t-pw abc abcdef", "*** s3cr3t-pw *** abcdef"],
])("masks %s", (text, masked) => {
  expect(masker.mask(text)).toBe(masked);
});

test.each([
  "a.c:1:2: error: expected ';' before '}' token",
  "checking for getpasswd... yes",
  "cc -DHAVE_PASSWD=1 -c token.c",
  "TOKEN=$CI_JOB_TOKEN make",
  "see https://example.org:8080/a@b and git@example.org:a.git",
  "commit 0123456789abcdef0123456789abcdef01234567",
])("leaves %s", (text) => {
  expect(masker.mask(text)).toBe(text);
});

test("a private key is masked line by line, across blocks too", () => {
  const mask = masker.forLog();
  const blocks = [
    `-----BEGIN PRIVATE KEY-----\n${tail}\n`,
    `${tail}\n`,
    "xy==\n-----END PRIVATE KEY-----\n",
    `${tail}\n`,
  ];
  const masked = `-----BEGIN PRIVATE KEY-----\n***\n***\n***\n-----END PRIVATE KEY-----\n${tail}\n`;
  expect(blocks.map(mask).join("")).toBe(masked);
  expect(masker.mask(blocks.join(""))).toBe(masked);
});

test("variables are secret by their names, unless they are short or name a file", () => {
  const environment = { NPM_TOKEN: "0123456789", A_TOKEN: "1", SSH_PRIVATE_KEY: "/home/ci/key", PWD: "somewhere else" };
  expect(secretsIn(environment)).toEqual(["0123456789"]);
});

import { existsSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { simpleParser } from "mailparser";
import { describe, expect, onTestFinished, test } from "vitest";
import { parseSmtpUrl } from "../../../src/report/mail/smtp-url.ts";
import { bin, installed, read, scratch, sh, write } from "../../helpers/run.ts";
import { expectRefusal, filesUnder, mailbox, smtpError, until, xe } from "../helpers.ts";

const LOG = { "make.err": "a.c:1:2: error: broken\n" };
const [A, B, C] = ["a@example.org", "b@example.org", "c@example.org"];

const send = (dir, url, to = [A], args = [], options = {}) =>
  xe(dir, ["make.err", "--from=ci@example.org", `--smtp=${url}`, ...to.map((one) => `--to=${one}`), ...args], options);
const flush = (dir, url) => xe(dir, ["flush", `--smtp=${url}`]);
const waiting = (dir, folder = "outbox") =>
  readdirSync(join(dir, ".build-report", folder)).filter((name) => !name.includes(".lock."));

async function certificate() {
  const dir = scratch();
  const subject = "-subj /CN=localhost -addext subjectAltName=IP:127.0.0.1,DNS:localhost";
  await sh(
    dir,
    `openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert ${subject}`,
  );
  return [{ key: read(dir, "key"), cert: read(dir, "cert") }, { env: { NODE_EXTRA_CA_CERTS: join(dir, "cert") } }];
}

test("the mail has both parts, and hostile text stays text", async () => {
  const box = await mailbox();
  const dir = scratch({ "make.err": `a.c:1:2: error: <b>é</b> ${"y".repeat(1500)}\n.\n` });
  const args = ["--subject=Grüße\r\nBcc: x@example.org", "--note=.\n.\nend", "--format=eml"];
  const { exitCode, stdout } = await send(dir, box.url, [`List <${A}>, ${B}`, A], args);
  const [mail] = box.mails;
  expect(exitCode).toBe(0);
  expect(mail).toMatchObject({ envelope: [A, B], subject: "Grüße Bcc: x@example.org", attachments: [] });
  expect(mail.text).toContain(`<b>é</b> ${"y".repeat(1500)}`);
  expect(mail.html).toMatch(/&lt;b&gt;é.*\.\n\.\nend/s);
  expect(mail.raw).not.toMatch(/^Bcc|.{999}/m);
  expect(stdout).toBe(mail.raw);
  expect(waiting(dir)).toEqual([]);
});

test("with no recipient nothing is sent", async () => {
  const box = await mailbox();
  const { stdout } = await send(scratch(LOG), box.url, [], ["--format=eml"]);
  expect((await simpleParser(stdout)).text).toContain("broken");
  expect(box.mails).toEqual([]);
});

test("a long report starts with its verdict, stays under 90 kB, and is attached whole", async () => {
  const box = await mailbox();
  const warnings = Array.from({ length: 4000 }, (_, index) => `w.c:${index + 1}:1: warning: ‘<${index}>’ = "x"\n`);
  await send(scratch({ "make.err": warnings.join("") + LOG["make.err"] }), box.url);
  const [{ raw, text, html, attachments }] = box.mails;
  expect(raw.indexOf("Content-Disposition: attachment")).toBeLessThan(90_000);
  expect(text.split("\n").slice(0, 5).join()).toContain("error: broken");
  expect(html).toMatch(/shortened.*4001: a\.c:1:2: error.*<\/html>/s);
  expect(String(attachments[0].content)).toMatch(/ 1: w\.c:1:1.*2000: w\.c:2000:1.*4001: a\.c/s);
});

test("secrets reach no format, attachment, stored mail or error", async () => {
  const box = await mailbox();
  const secrets = [`ghp_${"a1B2".repeat(9)}`, "hunter22", "wrong/päss", "from-the-environment"];
  const line = `${secrets[0]} https://u:${secrets[1]}@example.org ${secrets[2]} ${secrets[3]}`;
  const dir = scratch({ "make.err": `a.c:1:2: error: ${line}\n`.repeat(2000), Installation: line });
  const env = { XE_SMTP_URL: `smtp://ci:${encodeURIComponent(secrets[2])}@${box.address}`, MY_TOKEN: secrets[3] };
  const args = ["make.err", `--note=${line}`, `--subject=${line}`];
  const failed = await xe(dir, [...args, `--to=${A}`], { env });
  expectRefusal(failed, 75, "535 no such login as ci with ***", "check the user and password");
  const mail = await simpleParser(JSON.parse(Object.values(filesUnder(join(dir, ".build-report")))[0]).raw);
  const texts = [failed.stdout, failed.stderr, mail.subject, mail.text, mail.html, String(mail.attachments[0].content)];
  for (const format of ["markdown", "json", "sarif", "junit"]) {
    texts.push((await xe(dir, [...args, `--format=${format}`], { env })).stdout);
  }
  for (const text of texts) {
    expect(text).toContain("***");
    expect(secrets.filter((secret) => text.includes(secret))).toEqual([]);
  }
});

describe("TLS", () => {
  test.runIf(installed("openssl")).each([
    ["smtp", {}],
    ["smtps", { secure: true }],
  ])("%s logs in over TLS, but only if the certificate is trusted", async (scheme, options) => {
    const [keys, trusting] = await certificate();
    const box = await mailbox({ ...keys, ...options, authOptional: false });
    const [dir, url] = [scratch(LOG), `${scheme}://ci%40home:p%2Fw@${box.address}`];
    expectRefusal(await send(dir, url), 75, "certificate", "NODE_EXTRA_CA_CERTS");
    expect(box.logins).toEqual([]);
    expect((await xe(dir, ["flush", `--smtp=${url}`], trusting)).exitCode).toBe(0);
    expect(box.logins).toEqual([{ username: "ci@home", password: "p/w", secure: true }]);
    expect(box.mails).toMatchObject([{ secure: true }]);
  });

  test.runIf(process.platform === "linux")("a password goes in the clear only to localhost", async () => {
    const [local, other] = [await mailbox(), await mailbox({}, "127.0.0.2")];
    expect((await send(scratch(LOG), `smtp://ci:secret@${local.address}`)).exitCode).toBe(0);
    expectRefusal(await send(scratch(LOG), `smtp://ci:secret@${other.address}`), 75, "not sent without it");
    expect([local.logins.length, other.logins.length]).toEqual([1, 0]);
  });

  test("localhost is reached by name, with or without TLS, and its refusal is told", async ({ skip }) => {
    skip(!installed("openssl"));
    const [keys, trusting] = await certificate();
    const [plain, secure] = [
      await mailbox({ disabledCommands: ["STARTTLS", "AUTH"] }),
      await mailbox({ ...keys, secure: true }),
    ];
    const named = ({ address }) => `ci:secret@${address.replace("127.0.0.1", "localhost")}`;
    expect((await send(scratch(LOG), `smtp://${named(plain)}`)).exitCode).toBe(0);
    expect((await send(scratch(LOG), `smtps://${named(secure)}`, [A], [], trusting)).exitCode).toBe(0);
    expect([plain.mails.length, secure.mails.length]).toEqual([1, 1]);
    const gone = await mailbox();
    await gone.close();
    expectRefusal(await send(scratch(LOG), `smtp://${named(gone)}`), 75, "ECONNREFUSED");
    expectRefusal(await send(scratch(LOG), `smtps://${named(gone)}`), 75, "ECONNREFUSED");
  });

  test.each(["smtp://u:p@example.org?ignoreTLS=true", "smtps://example.org?tls.rejectUnauthorized=false", "a:25"])(
    "%s cannot turn the protection off",
    (url) => {
      expect(() => parseSmtpUrl(url)).toThrow("cannot use the SMTP URL");
    },
  );
});

describe("trouble with the server", () => {
  test.each([
    ["answers 4xx", () => smtpError(451, "later")],
    ["drops the line", (box) => box.dropConnections() ?? smtpError(451, "gone")],
    ["hangs", () => new Promise(() => {})],
  ])("when it %s, the mail waits and keeps its Message-ID", async (_, misbehave) => {
    const [box, dir] = [await mailbox(), scratch(LOG)];
    box.onData = () => misbehave(box);
    expectRefusal(await send(dir, box.url, [A], ["--mail-timeout=1"]), 75, A, "1 mail waits");
    const { messageId } = JSON.parse(read(dir, `.build-report/outbox/${waiting(dir)[0]}`));
    box.onData = undefined;
    expect(await flush(dir, box.url)).toMatchObject({ exitCode: 0, stdout: `Sent to ${A}.\n` });
    expect(box.mails).toMatchObject([{ messageId }]);
  });

  test("when it never greets, or is not there, the mail waits", async () => {
    const server = createServer((socket) => socket.resume());
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => server.close());
    const [dir, url] = [scratch(LOG), `smtp://127.0.0.1:${server.address().port}`];
    expectRefusal(await send(dir, url, [A], ["--mail-timeout=0.3"]), 75, "1 mail waits");
    await new Promise((resolve) => server.close(resolve));
    expectRefusal(await send(dir, url), 75, "ECONNREFUSED", "2 mails wait");
  });

  test.each([[[A]], [[]]])("refused recipients are named, and only the deferred are tried again (%j)", async (good) => {
    const [box, dir] = [await mailbox(), scratch(LOG)];
    box.refusals = { [B]: smtpError(550, "no such user"), [C]: smtpError(450, "greylisted") };
    expectRefusal(await send(dir, box.url, [...good, B, C]), 69, `${B} was refused: 550`, `${C} could not be sent now`);
    box.refusals = {};
    for (const _ of [1, 2]) expect((await flush(dir, box.url)).exitCode).toBe(0);
    expect(box.mails.flatMap(({ envelope }) => envelope)).toEqual([...good, C]);
  });

  test("a mail that is refused for good is kept aside, and not tried again", async () => {
    const [box, dir] = [await mailbox(), scratch(LOG)];
    box.onData = () => smtpError(554, "looks like spam");
    expectRefusal(await send(dir, box.url), 69, A, "looks like spam");
    expect([waiting(dir).length, waiting(dir, "undelivered").length]).toEqual([0, 1]);
  });
});

describe("faults", () => {
  test.each(["SIGINT", "SIGKILL"])("%s while sending loses nothing", async (signal) => {
    const [box, dir] = [await mailbox(), scratch(LOG)];
    let isSending = false;
    box.onData = () => new Promise(() => (isSending = true));
    const child = send(dir, box.url);
    await until(() => isSending);
    child.kill(signal);
    expect((await child).exitCode).toBe(signal === "SIGINT" ? 130 : undefined);
    box.onData = undefined;
    expect((await flush(dir, box.url)).exitCode).toBe(0);
    expect(box.mails.length).toBe(1);
    expect(readdirSync(join(dir, ".build-report/outbox"))).toEqual([]);
  });

  test("two flushes at once send each mail once", async () => {
    const [box, dir] = [await mailbox(), scratch(LOG)];
    box.onData = () => smtpError(451, "later");
    for (const to of [A, B]) await send(dir, box.url, [to]);
    box.onData = () => sleep(400);
    const results = await Promise.all([flush(dir, box.url), flush(dir, box.url)]);
    expect(results.map(({ exitCode }) => exitCode)).toEqual([0, 0]);
    expect(box.mails.map(({ envelope }) => envelope)).toEqual([[A], [B]]);
  });

  test("a damaged mail is set aside and a newer one left alone; neither holds up the rest", async () => {
    const box = await mailbox();
    const newer = '{"formatVersion": 99}';
    const dir = scratch({ ...LOG, ".build-report/outbox/1.json": '{"for', ".build-report/outbox/2.json": newer });
    expectRefusal(await send(dir, box.url), 75, "1.json: not a mail, or damaged", "2.json: its format is version 99");
    expect(box.mails.length).toBe(1);
    expect(filesUnder(join(dir, ".build-report"))).toEqual({ "outbox/2.json": newer, "undelivered/1.json": '{"for' });
  });

  test("on a full disk no half of a mail is left or sent", async () => {
    const [box, dir] = [await mailbox(), scratch(LOG)];
    const command = `"${process.execPath}" "${bin("xe-build-report")}" make.err --to=${A} --smtp=${box.url}`;
    const output = await sh(dir, `trap '' XFSZ; ulimit -f 1; ${command} 2>&1; echo $?`);
    expect(output).toMatch(/cannot write .build-report.outbox.*\[Failure\].*\n1$/s);
    expect([waiting(dir), box.mails]).toEqual([[], []]);
  });
});

describe("sendmail", () => {
  const viaScript = (script, args = []) => {
    const dir = scratch(LOG);
    write(dir, { "bin/sendmail": `#!/bin/sh\n${script}\n` });
    const env = { PATH: `${dir}/bin:${process.env.PATH}` };
    return [dir, xe(dir, ["make.err", "--from=ci@example.org", `--to=${A}`, "--to=root", ...args], { env })];
  };

  test("gets the envelope as arguments and the mail as its input", async () => {
    const [dir, child] = viaScript('echo "$@" >arguments; cat >mail');
    expect((await child).exitCode).toBe(0);
    expect(read(dir, "arguments")).toBe(`-i -f ci@example.org ${A} root\n`);
    expect((await simpleParser(read(dir, "mail"))).text).toContain("error: broken");
    expect(waiting(dir)).toEqual([]);
  });

  test.each([
    ["echo queue is full >&2; exit 75", 75, "queue is full"],
    ["echo no such user >&2; exit 67", 69, "no such user"],
    ["sleep 60", 75, "did not finish"],
  ])("that does `%s` gives status %i", async (script, status, words) => {
    const [dir, child] = viaScript(script, [`--mail-timeout=${script.startsWith("sleep") ? 0.5 : 30}`]);
    const result = await child;
    expectRefusal(result, status, words);
    expect(waiting(dir).length).toBe(status === 75 ? 1 : 0);
  });

  test("that delivers in the background is not waited for", async () => {
    const [dir, child] = viaScript("cat >/dev/null; sleep 20 & echo $! >pid");
    expect((await child).exitCode).toBe(0);
    expect(process.kill(Number(read(dir, "pid")))).toBe(true);
  });

  test.skipIf(["/usr/sbin/sendmail", "/usr/lib/sendmail"].some(existsSync))("that is missing is named", async () => {
    const result = await xe(scratch(LOG), ["make.err", `--to=${A}`], { env: { PATH: "/nowhere" } });
    expectRefusal(result, 75, "no sendmail", "--smtp");
  });
});

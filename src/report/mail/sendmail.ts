/**
 * Hands a mail to the local `sendmail`. nodemailer's own transport can neither end a hung one nor say what it printed.
 *
 * sendmail gives one exit status for all recipients, and a relay such as msmtp gives up on all of them when the
 * server refuses one. So after a failure each recipient is tried alone, and gets a fate of its own. A sendmail that
 * failed but had delivered to some gives those a second copy with the same Message-ID, which is better than none.
 */
import { delimiter } from "node:path";
import { execa } from "execa";
import { killGroup } from "../../support/pid.ts";
import { shorten } from "../logs/lines.ts";
import type { Message } from "./message.ts";
import { isFinal } from "./replies.ts";
import type { Refusal, Transport } from "./transport.ts";

/** EX_DATAERR, EX_NOUSER and EX_NOHOST of sysexits.h. Any other failure may pass, or be mended. */
const FINAL_STATUSES = [65, 67, 68];

/** cron's PATH lacks the places where sendmail lives. */
const USUAL_PLACES = ["/usr/sbin", "/usr/lib"];

/** One mail may hang sendmail by itself. After this many, the fault is sendmail's. */
const MAX_HANGS = 3;
const MAX_REASON = 1000;

interface Failure {
  kind: "absent" | "hung" | "failed";
  reason: string;
  isPermanent: boolean;
}

export function sendmailTransport(environment: NodeJS.ProcessEnv, timeoutSeconds: number): Transport {
  const env = { ...environment, PATH: [environment.PATH, ...USUAL_PLACES].filter(Boolean).join(delimiter) };
  let hangs = 0;
  const attempt = async (message: Message, signal: AbortSignal): Promise<Failure | undefined> => {
    const failure = await runSendmail(message, env, timeoutSeconds, signal);
    if (failure?.kind === "hung") hangs++;
    return failure;
  };
  return async (message, signal) => {
    const together = await attempt(message, signal);
    const refusals: Refusal[] = [];
    for (const recipient of together ? message.to : []) {
      const isShared = together?.kind !== "failed" || message.to.length === 1;
      const isStopped = !isShared && (signal.aborted || hangs >= MAX_HANGS);
      const own = isShared || isStopped ? together : await attempt({ ...message, to: [recipient] }, signal);
      if (own) refusals.push({ recipient, reason: own.reason, isPermanent: own.isPermanent && !isStopped });
    }
    return { refusals, isUnreachable: together?.kind === "absent" || hangs >= MAX_HANGS };
  };
}

async function runSendmail(
  message: Message,
  env: NodeJS.ProcessEnv,
  timeoutSeconds: number,
  signal: AbortSignal,
): Promise<Failure | undefined> {
  const child = execa("sendmail", ["-i", "-f", message.from, ...message.to], {
    input: message.raw.replaceAll("\r\n", "\n"),
    env,
    detached: true,
    timeout: timeoutSeconds * 1000,
    cancelSignal: signal,
    reject: false,
  });
  child.once("exit", (status) => {
    // What a sendmail that succeeded leaves running is delivering the mail, and may hold the pipes for long.
    if (status === null) killGroup(child.pid);
    for (const pipe of [child.stdout, child.stderr]) setTimeout(() => pipe.destroy(), 200).unref();
  });
  const { exitCode, code, timedOut, signal: killer, stdout = "", stderr = "" } = await child;
  if (exitCode === 0) return undefined;
  if (code === "ENOENT") {
    const reason = "there is no sendmail on this machine (install one, or give --smtp URL)";
    return { kind: "absent", reason, isPermanent: false };
  }
  if (timedOut) return { kind: "hung", reason: `sendmail did not finish in ${timeoutSeconds} s`, isPermanent: false };
  const said = `${stderr}\n${stdout}`.trim();
  const words = shorten(said.split(/\s*\n/).slice(-8).join("; "), MAX_REASON);
  const reason = `sendmail failed (${killer ?? code ?? `status ${exitCode}`})${words && `: ${words}`}`;
  return { kind: "failed", reason, isPermanent: isFinalFailure(exitCode ?? 0, said) };
}

/** A reply that sendmail quotes says more than its status: msmtp gives 69 for a 451 and for a 554 alike. */
function isFinalFailure(status: number, said: string): boolean {
  const quoted = /(?:^|[:>'"(] ?)([45]\d\d[ -].*)/m.exec(said);
  // msmtp gives EX_NOHOST when it cannot look up its own server, as on a machine that is offline.
  if (!quoted?.[1]) return FINAL_STATUSES.includes(status) && !/cannot locate host/.test(said);
  const before = said.slice(0, quoted.index);
  const stage = /authenticat|\bAUTH\b|TLS/.test(before)
    ? "login"
    : /recipient|RCPT/.test(before)
      ? "recipient"
      : "mail";
  return isFinal(quoted[1], stage);
}

import { groupBy } from "../../report/diagnostics/compare.ts";
import { Outbox } from "../../report/mail/outbox.ts";
import { parseSmtpUrl } from "../../report/mail/smtp-url.ts";
import type { Transport } from "../../report/mail/transport.ts";
import { EXIT, type Invocation, print, tell } from "./invocation.ts";

const DEFAULT_TIMEOUT = 30;

export async function run(invocation: Invocation): Promise<number> {
  const { status, sent } = await flushOutbox(invocation);
  const lines = sent.map((recipients) => `Sent to ${recipients.join(", ")}.\n`).join("");
  if (!invocation.settings.quiet) await print(lines || (status === EXIT.done ? "The outbox is empty.\n" : ""));
  return status;
}

/** Sends what waits, and says on the standard error what went wrong. */
export async function flushOutbox(invocation: Invocation): Promise<{ status: number; sent: string[][] }> {
  const { settings, signal } = invocation;
  const outbox = new Outbox(invocation.stateDirectory);
  if (outbox.names.length === 0) return { status: EXIT.done, sent: [] };
  const timeout = settings.mailTimeout ?? DEFAULT_TIMEOUT;
  const transport = await chooseTransport(settings.smtp, timeout);
  const { sent, refusals, waiting, problems } = await outbox.flush(transport, timeout, signal);
  for (const problem of problems) tell(invocation, problem);
  const groups = groupBy(
    refusals,
    ({ isPermanent, reason }) => `${isPermanent ? "was refused" : "could not be sent now"}: ${reason}`,
  );
  for (const [fate, group] of groups) {
    const recipients = [...new Set(group.map(({ recipient }) => recipient))].join(", ");
    tell(invocation, `the mail to ${recipients} ${fate.replace(/[\0-\x1f]+/g, " ")}`);
  }
  if (waiting > 0) {
    const mails = waiting === 1 ? "1 mail waits" : `${waiting} mails wait`;
    tell(invocation, `${mails} in ${outbox.directory}; "xe-build-report flush" tries again`);
  }
  signal.throwIfAborted();
  const isRefused = refusals.some(({ isPermanent }) => isPermanent);
  return { status: isRefused ? EXIT.refused : waiting > 0 ? EXIT.waiting : EXIT.done, sent };
}

async function chooseTransport(url: string | undefined, timeout: number): Promise<Transport> {
  if (url) return (await import("../../report/mail/smtp.ts")).smtpTransport(parseSmtpUrl(url), timeout);
  return (await import("../../report/mail/sendmail.ts")).sendmailTransport(process.env, timeout);
}

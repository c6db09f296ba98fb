import { join } from "node:path";
import { oneLine } from "../../report/logs/lines.ts";
import { type Correspondents, correspondentsOf } from "../../report/mail/addresses.ts";
import type { MailOptions } from "../../report/mail/message.ts";
import type { Report } from "../../report/model.ts";
import { render, reportDocument } from "../../report/render/document.ts";
import { UserError } from "../../support/errors.ts";
import { writeFiles } from "../../support/files.ts";
import { readText } from "../../support/text.ts";
import type { Delivery } from "./delivery.ts";
import { type Invocation, tell } from "./invocation.ts";
import { inTemporaryDirectory } from "./temporary.ts";
import { Terminal } from "./terminal.ts";

export interface Review {
  report: Report;
  delivery: Delivery;
  edited: MailOptions["edited"];
  isSent: boolean;
}

/** Asks for the status and the recipients, lets the user edit the report, and asks whether to send it. */
export async function review(
  invocation: Invocation,
  prepared: Delivery,
  found: Report,
  withStatus: (status: string) => Promise<Report>,
): Promise<Review> {
  const { settings, operands, signal, masker } = invocation;
  const isInputTaken = (operands.length > 0 ? operands : [settings.logs].flat()).includes("-");
  const terminal = new Terminal(isInputTaken && found.steps.length === 0, signal);
  try {
    const status = (await answerTo(terminal, `Status [${found.status}]: `)) || found.status;
    const report = status === found.status ? found : await withStatus(status);
    const correspondents = await askRecipients(terminal, invocation);
    const original = `Subject: ${report.subject}\n\n${render(reportDocument(report), "text", prepared.templates)}`;
    const { draft, isSent } = await editAndConfirm(terminal, invocation, original, correspondents);
    const [, subject = "", text = ""] = /^(?:Subject:(.*)\n*)?([\s\S]*)$/i.exec(masker.mask(draft)) ?? [];
    const edited = draft === original ? undefined : { subject: oneLine(subject) || report.subject, text };
    return { report, delivery: prepared.to(correspondents), edited, isSent };
  } finally {
    terminal.close();
  }
}

async function answerTo(terminal: Terminal, question: string): Promise<string> {
  const answer = await terminal.ask(question);
  if (answer !== undefined) return answer;
  throw new UserError("the input ended before the answer, so nothing was sent", {
    next: "Use --interactive at a terminal. A script gives --status and --to instead.",
  });
}

async function askRecipients(terminal: Terminal, invocation: Invocation): Promise<Correspondents> {
  const { settings } = invocation;
  const usual = [settings.to ?? []].flat().filter(Boolean).join(", ");
  for (;;) {
    const to = (await answerTo(terminal, usual ? `To [${usual}]: ` : "To: ")) || usual;
    try {
      if (to) return correspondentsOf({ from: settings.from, to });
    } catch (error) {
      if (!(error instanceof UserError && error.message.includes("recipient"))) throw error;
      tell(invocation, error.describe());
    }
  }
}

/** However it ends, what the user wrote and did not send is kept. */
function editAndConfirm(
  terminal: Terminal,
  invocation: Invocation,
  original: string,
  { to }: Correspondents,
): Promise<{ draft: string; isSent: boolean }> {
  const attached = invocation.settings.attach ? " with the logs attached" : "";
  const question = `Send it to ${to.map(({ address }) => address).join(", ")}${attached}? (yes, no, edit) [no]: `;
  return inTemporaryDirectory(async (directory) => {
    const path = join(directory, "build-report.txt");
    writeFiles([{ path, content: original }]);
    let draft = original;
    let answer = "edit";
    const isYes = (): boolean => /^y(?:es)?$/i.test(answer);
    try {
      while (/^e(?:dit)?$/i.test(answer)) {
        const failure = await terminal.edit(path);
        draft = readText(path);
        if (failure)
          throw new UserError(`${failure}, so nothing was sent`, { next: "Name your editor in VISUAL or EDITOR." });
        answer = draft.trim() === "" ? "no" : await answerTo(terminal, question);
      }
      if (!isYes()) tell(invocation, `${draft.trim() === "" ? "the report is empty, so " : ""}nothing was sent`);
      return { draft, isSent: isYes() };
    } finally {
      if (!isYes() && draft !== original && draft.trim() !== "") keepDraft(invocation, draft);
    }
  });
}

function keepDraft(invocation: Invocation, draft: string): void {
  const path = join(invocation.stateDirectory, `draft-${Date.now()}.txt`);
  writeFiles([{ path, content: invocation.masker.mask(draft) }]);
  tell(invocation, `what you wrote is kept in ${path}`);
}

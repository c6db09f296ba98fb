import { createHash, randomUUID } from "node:crypto";
import MailComposer from "nodemailer/lib/mail-composer";
import { shorten } from "../logs/lines.ts";
import { type Document, type Layout, lay } from "../render/document.ts";
import { fit } from "../render/room.ts";
import type { Templates } from "../render/templates.ts";
import type { Correspondents } from "./addresses.ts";

export interface Message {
  messageId: string;
  from: string;
  to: string[];
  /** The whole mail, as it goes over the wire. */
  raw: string;
}

export interface Thread {
  /** Mails with the same name belong together. */
  name: string;
  /** The Message-ID of the mail before this one. */
  previous: string | undefined;
}

/** As encoded. Together they stay under 90 kB, since Gmail clips a mail near 100. */
const MAX_BYTES = { text: 27_000, html: 58_000 };
const MAX_ATTACHMENT_BYTES = 4_000_000;
const MAX_SUBJECT = 300;

export async function buildMessage(
  document: Document,
  templates: Templates,
  { from, to }: Correspondents,
  thread?: Thread,
): Promise<Message> {
  const within = (layout: Layout, bytes: number): { text: string; isCut: boolean } => {
    const fits = (text: string): boolean => text.length <= bytes && encodedSize(text) <= bytes;
    const fitted = fit((room) => lay(document, layout, templates, room), fits);
    // A template of the user's may print what no room bounds.
    return fits(fitted.text) ? fitted : { text: shorten(fitted.text, Math.floor(bytes / 10)), isCut: true };
  };
  const [text, html] = [within("text", MAX_BYTES.text), within("html", MAX_BYTES.html)];
  const whole = text.isCut || html.isCut ? within("text", MAX_ATTACHMENT_BYTES).text : undefined;
  const domain = /@([\w.-]+)$/.exec(from.address)?.[1] ?? "localhost";
  const messageId = `<${randomUUID()}@${domain}>`;
  // The root is never sent. It holds the thread together even where no state survives from night to night.
  const root = thread && `<builder.${createHash("sha256").update(thread.name).digest("hex").slice(0, 24)}@${domain}>`;
  const composer = new MailComposer({
    from,
    to,
    subject: shorten(document.subject, MAX_SUBJECT),
    messageId,
    inReplyTo: thread?.previous ?? root,
    references: [root, thread?.previous].filter((id) => id !== undefined),
    headers: { "Auto-Submitted": "auto-generated", "X-Mailer": "xe-build-report" },
    text: text.text,
    html: html.text,
    textEncoding: "quoted-printable",
    attachments: whole === undefined ? [] : [{ filename: `${document.kind}.txt`, content: whole }],
    disableFileAccess: true,
    disableUrlAccess: true,
  });
  const raw = (await composer.compile().build()).toString().replace(/\r?\n/g, "\r\n");
  return { messageId, from: from.address, to: to.map(({ address }) => address), raw };
}

/** An upper bound for quoted-printable, with its soft line breaks. */
function encodedSize(text: string): number {
  const plain = text.replace(/[^ -<>-~]/g, "").length;
  return (plain + (Buffer.byteLength(text) - plain) * 3) * 1.08;
}

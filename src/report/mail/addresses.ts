import { hostname, userInfo } from "node:os";
import { domainToASCII } from "node:url";
import addressparser from "nodemailer/lib/addressparser";
import { usageError } from "../../support/errors.ts";
import type { ReportSettings } from "../settings.ts";

export interface Mailbox {
  name: string;
  address: string;
}

export interface Correspondents {
  from: Mailbox;
  to: Mailbox[];
}

/** A name alone is a local user. A leading dash would be an option to sendmail. */
const ADDRESS = /^[^\s<>@,;:"\\-][^\s<>@,;:"\\]*(?:@[^\s<>@,;"\\]+)?$/;

export function correspondentsOf(settings: Pick<ReportSettings, "from" | "to">): Correspondents {
  const to = [settings.to ?? []]
    .flat()
    .filter(Boolean)
    .flatMap((text) => parse(text, "recipient"));
  const [from = localUser(), second] = settings.from ? parse(settings.from, "sender") : [];
  if (second) throw usageError(`more than one sender in "${settings.from}"`, "Give one address.");
  return { from, to: [...new Map(to.map((mailbox) => [mailbox.address, mailbox])).values()] };
}

function parse(text: string, role: string): Mailbox[] {
  const mailboxes = addressparser(text, { flatten: true }).map(({ name, address }) =>
    address ? { name, address } : { name: "", address: name },
  );
  // Without angle brackets, the parser would take the second of two addresses for a person's name.
  const isSound = ({ name, address }: Mailbox): boolean => ADDRESS.test(address) && (name === "" || text.includes("<"));
  if (/[\0-\x1f\x7f]/.test(text) || mailboxes.length === 0 || !mailboxes.every(isSound)) {
    throw usageError(
      `the ${role} ${JSON.stringify(text)} is not a mail address`,
      'Write it as list@example.org or "Name <list@example.org>", with commas between several.',
    );
  }
  return mailboxes.map(({ name, address }) => ({ name, address: withAsciiDomain(address) }));
}

/** `a@bücher.example` as `a@xn--bcher-kva.example`, which every server takes. What cannot be converted is left. */
export function withAsciiDomain(address: string): string {
  return address.replace(/(?<=@)[^@]*[^\0-\x7f][^@]*$/, (domain) => domainToASCII(domain) || domain);
}

function localUser(): Mailbox {
  let user = "build";
  try {
    user = userInfo().username;
  } catch {
    // A container may run under a number that has no name.
  }
  return { name: "", address: withAsciiDomain(`${user}@${hostname()}`) };
}

import { type UserError, usageError } from "../../support/errors.ts";

export interface SmtpServer {
  host: string;
  port: number;
  secure: boolean;
  requireTLS: boolean;
  ignoreTLS: boolean;
  login: { user: string; pass: string } | undefined;
}

const THIS_MACHINE = ["localhost", "127.0.0.1", "::1"];

/** The URL itself is never repeated in a message: one that cannot be parsed cannot be masked either. */
export function parseSmtpUrl(text: string): SmtpServer {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^smtps?:$/.test(url.protocol) || !url.hostname || url.pathname.length > 1 || url.hash) {
    throw refusal("it is not of the form smtp://user:password@host:port or smtps://...");
  }
  const host = url.hostname.replace(/^\[|\]$/g, "").toLowerCase();
  const isLocal = THIS_MACHINE.includes(host);
  const secure = url.protocol === "smtps:";
  const login = url.username ? { user: decode(url.username), pass: decode(url.password) } : undefined;
  if (login?.pass === "") throw refusal("it has a user but no password");
  const option = url.search.slice(1);
  if (!["", "requireTLS=true", ...(isLocal ? ["ignoreTLS=true"] : [])].includes(option)) {
    throw refusal("its only options are ?requireTLS=true and, for localhost, ?ignoreTLS=true");
  }
  return {
    host,
    port: Number(url.port) || (secure ? 465 : login ? 587 : 25),
    secure,
    requireTLS: option === "requireTLS=true" || (login !== undefined && !isLocal),
    ignoreTLS: option === "ignoreTLS=true",
    login,
  };
}

/** Every spelling of the password that a log or a server's reply could hold. */
export function secretsOfUrl(text: string | undefined): string[] {
  const [, user = "", written] = /^[^/]*\/\/([^:]*):(.+)@/s.exec(text ?? "") ?? [];
  if (written === undefined) return [];
  const password = decode(written);
  const base64 = (value: string): string => Buffer.from(value).toString("base64");
  return [written, password, base64(password), base64(`\0${decode(user)}\0${password}`)];
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function refusal(why: string): UserError {
  return usageError(`cannot use the SMTP URL: ${why}`, "In a user or password, write / ? # and % as %2F %3F %23 %25.");
}

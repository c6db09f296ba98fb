import { domainToASCII } from "node:url";
import { type UserError, usageError } from "../../support/errors.ts";
import type { ReportSettings } from "../settings.ts";

/** An access token, or what it takes to get one, or both. */
export interface OAuthGrant {
  accessToken: string | undefined;
  refreshToken: string | undefined;
  tokenUrl: string | undefined;
  clientId: string | undefined;
  clientSecret: string | undefined;
}

export interface SmtpServer {
  host: string;
  port: number;
  secure: boolean;
  requireTLS: boolean;
  ignoreTLS: boolean;
  login: { user: string; pass: string } | { user: string; grant: OAuthGrant } | undefined;
}

const THIS_MACHINE = ["localhost", "127.0.0.1", "::1"];

/** The URL itself is never repeated in a message: one that cannot be parsed cannot be masked either. */
export function parseSmtpUrl(text: string, settings: ReportSettings = {}): SmtpServer {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^smtps?:$/.test(url.protocol) || !url.hostname || url.pathname.length > 1 || url.hash) {
    throw refusal("it is not of the form smtp://user:password@host:port or smtps://...");
  }
  const host = hostOf(url);
  const isLocal = THIS_MACHINE.includes(host);
  const secure = url.protocol === "smtps:";
  const login = loginOf(url, grantOf(settings));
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

/** A URL of a scheme that the standard does not know keeps an international name percent-encoded. */
function hostOf({ hostname }: URL): string {
  const name = hostname.includes("%") ? domainToASCII(decode(hostname)) || hostname : hostname;
  return name.replace(/^\[|\]$/g, "").toLowerCase();
}

function loginOf({ username, password }: URL, grant: OAuthGrant | undefined): SmtpServer["login"] {
  const user = decode(username);
  if (grant && (!user || password)) {
    throw usageError(
      `with OAuth2 the SMTP URL takes a user and no password`,
      "Write it as smtp://builder%40example.org@HOST, or leave out the OAuth2 settings.",
    );
  }
  if (grant) return { user, grant };
  if (user && !password) throw refusal("it has a user, but no password and no OAuth2 token");
  return user ? { user, pass: decode(password) } : undefined;
}

/** There is no default token URL, so that one provider's token is never sent to another. */
function grantOf(settings: ReportSettings): OAuthGrant | undefined {
  const grant = {
    accessToken: settings.oauthAccessToken,
    refreshToken: settings.oauthRefreshToken,
    tokenUrl: settings.oauthTokenUrl,
    clientId: settings.oauthClientId,
    clientSecret: settings.oauthClientSecret,
  };
  if (!Object.values(grant).some(Boolean)) return undefined;
  if (grant.accessToken && !grant.refreshToken) return grant;
  const needed = { "refresh-token": grant.refreshToken, "client-id": grant.clientId, "token-url": grant.tokenUrl };
  const [missing] = Object.entries(needed).find(([, value]) => !value) ?? [];
  if (missing) {
    throw usageError(
      `OAuth2 needs --oauth-${missing}`,
      "Give a refresh token with its client ID and token URL, or else an access token.",
    );
  }
  const url = URL.canParse(String(grant.tokenUrl)) ? new URL(String(grant.tokenUrl)) : undefined;
  if (url?.protocol === "https:" || (url?.protocol === "http:" && THIS_MACHINE.includes(hostOf(url)))) return grant;
  throw usageError("the OAuth2 token URL must start with https://", "Only localhost may be reached with http://.");
}

/** Every spelling of the mail's password and tokens that a log or a server's reply could hold. */
export function mailSecrets({
  smtp,
  oauthAccessToken,
  oauthRefreshToken,
  oauthClientSecret,
}: ReportSettings): string[] {
  const tokens = [oauthAccessToken, oauthRefreshToken, oauthClientSecret].filter((token) => token !== undefined);
  return [...secretsOfUrl(smtp), ...tokens, ...tokens.map((token) => encodeURIComponent(token))];
}

function secretsOfUrl(text: string | undefined): string[] {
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

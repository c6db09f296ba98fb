/**
 * What an SMTP reply means for a mail, whether it came from the server or was passed on by sendmail.
 *
 * RFC 5321 (4.2.1) lets the first digit decide, at every stage: 5 is final, and anything else may pass. There are two
 * exceptions. A 552 to a recipient is an old way to say "too many at once" (4.5.3.1.10). And a refusal of the login or
 * of TLS is about our settings and not about the mail, which can go once they are mended.
 */

/** `login` covers STARTTLS and AUTH; `mail` covers the greeting, the sender and the text. */
export type Stage = "login" | "recipient" | "mail";

export function isFinal(reply: string, stage: Stage): boolean {
  if (stage === "login" || asksForLogin(reply) || (stage === "recipient" && isTooManyRecipients(reply))) return false;
  return /^5\d\d\b/.test(reply);
}

/** RFC 3207 and RFC 4954 give these codes to a server that wants TLS, a login or a better login first. */
export function asksForLogin(reply: string): boolean {
  return /^53[0458]\b/.test(reply);
}

/** The same codes stand for a full mailbox or a large mail, but then with another enhanced code than x.5.3. */
export function isTooManyRecipients(reply: string): boolean {
  return /^[45]52\b(?![ -][45]\.(?!5\.3\b)\d)/.test(reply);
}

/** It refuses whoever is asking, and not the address or the text. */
export function isAboutAccess(reply: string): boolean {
  return /^5\d\d[ -]5\.7\.|relay|authenticat/i.test(reply);
}

/** How Microsoft 365 and Gmail say that they take no password. */
export function refusesPasswords(reply: string): boolean {
  return /^534\b|\b5\.7\.(?:9|30)\b|basic auth|oauth/i.test(reply);
}

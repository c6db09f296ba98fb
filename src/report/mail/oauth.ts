import XOAuth2 from "nodemailer/lib/xoauth2";
import { Masker } from "../logs/secrets.ts";
import type { OAuthGrant } from "./smtp-url.ts";

/** nodemailer's source of access tokens, which remembers each one so that a server's reply cannot give it away. */
export class TokenSource extends XOAuth2 {
  private readonly secrets: string[] = [];

  constructor(user: string, { tokenUrl, ...grant }: OAuthGrant, timeoutSeconds: number) {
    super({ user, ...grant, accessUrl: tokenUrl, requestTimeout: timeoutSeconds * 1000 });
  }

  override buildXOAuth2Token(accessToken?: string): string {
    const encoded = super.buildXOAuth2Token(accessToken);
    this.secrets.push(encoded, String(this.accessToken));
    return encoded;
  }

  mask(text: string): string {
    return new Masker(this.secrets).mask(text);
  }
}

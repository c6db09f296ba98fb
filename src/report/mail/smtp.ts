import { connect } from "node:net";
import SMTPConnection from "nodemailer/lib/smtp-connection";
import { errorMessage } from "../../support/errors.ts";
import type { Message } from "./message.ts";
import type { SmtpServer } from "./smtp-url.ts";
import { type Attempt, type Refusal, refuseAll, type Transport } from "./transport.ts";

interface SmtpError extends Error {
  code?: string | undefined;
  command?: string | undefined;
  response?: string | undefined;
  responseCode?: number | undefined;
  recipient?: string | undefined;
  rejectedErrors?: SmtpError[] | undefined;
}

/** A server that trickles is never silent for long enough, so the whole exchange has a limit too. */
const TIMEOUTS_PER_MAIL = 10;

/** nodemailer's connection is used directly, since its transports cannot be interrupted. */
export function smtpTransport(server: SmtpServer, timeoutSeconds: number): Transport {
  const timeout = timeoutSeconds * 1000;
  const { login, ...options } = server;
  return async (message, signal) => {
    const timeouts = { connectionTimeout: timeout, greetingTimeout: timeout, socketTimeout: timeout };
    // nodemailer would ask the name server where localhost is: slow offline, and no answer to trust a password to.
    const socket = server.host === "localhost" && { connection: connect(server.port, server.host) };
    const connection = new SMTPConnection({ ...options, ...timeouts, ...socket, socketCloseTimeout: 0 });
    const envelope = { from: message.from, to: [...message.to], size: Buffer.byteLength(message.raw) };
    const refusedSoFar = (): SmtpError[] => (envelope as { rejectedErrors?: SmtpError[] }).rejectedErrors ?? [];
    const finished = new AbortController();
    let deadline: NodeJS.Timeout | undefined;
    try {
      await new Promise<void>((resolve, reject) => {
        const send = (): void => connection.send(envelope, message.raw, (error) => (error ? reject(error) : resolve()));
        deadline = setTimeout(() => reject(new Error("the server is too slow")), timeout * TIMEOUTS_PER_MAIL);
        signal.addEventListener("abort", () => reject(signal.reason), { signal: finished.signal });
        connection.on("error", reject);
        connection.on("end", () => setImmediate(reject, new Error("the server closed the connection")));
        connection.connect((failure) => {
          if (failure) reject(failure);
          else if (login && connection.allowsAuth)
            connection.login({ ...login }, (error) => (error ? reject(error) : send()));
          else send();
        });
      });
      await quit(connection);
      return { refusals: refusedSoFar().map(refusalOf), isUnreachable: false };
    } catch (error) {
      return failedAttempt(error as SmtpError, refusedSoFar(), message, server);
    } finally {
      clearTimeout(deadline);
      finished.abort();
      connection.close();
    }
  };
}

/** The mail is accepted by now, so a server that lingers over its farewell is not waited for. */
function quit(connection: SMTPConnection): Promise<void> {
  return new Promise((resolve) => {
    setTimeout(resolve, 500).unref();
    connection.once("end", resolve);
    if (connection.destroyed) resolve();
    else connection.quit();
  });
}

function failedAttempt(error: SmtpError, refused: SmtpError[], message: Message, server: SmtpServer): Attempt {
  const isAboutMail = error.code === "EENVELOPE" || error.code === "EMESSAGE";
  // With no reply to go by, it is nodemailer that has refused: a mail over the server's size, say.
  const isFinal = isAboutMail && (error.response === undefined || isPermanent(error));
  const reason = `${server.host}:${server.port}: ${error.response ?? errorMessage(error)}${adviceFor(error, server)}`;
  const own = new Map(refused.map((refusal) => [refusal.recipient, refusalOf(refusal)]));
  return {
    refusals: refuseAll(message, reason, isFinal).map((refusal) => own.get(refusal.recipient) ?? refusal),
    isUnreachable: !isAboutMail,
  };
}

function refusalOf(error: SmtpError): Refusal {
  return { recipient: error.recipient ?? "", reason: error.response ?? error.message, isPermanent: isPermanent(error) };
}

/** 530 asks for a login or for TLS. That is mended in the settings, and the mail can go then. */
function isPermanent({ responseCode = 0 }: SmtpError): boolean {
  return responseCode >= 500 && responseCode !== 530;
}

function adviceFor(error: SmtpError, server: SmtpServer): string {
  if (error.code === "EAUTH") return " (check the user and password in the SMTP URL)";
  if (/certificate/i.test(error.message)) return " (to trust a private authority, set NODE_EXTRA_CA_CERTS)";
  const lacksTls = error.command === "STARTTLS" && error.response !== undefined && server.login !== undefined;
  return lacksTls ? " (the server offers no TLS, and the password is not sent without it)" : "";
}

import { delimiter } from "node:path";
import { execa } from "execa";
import { killGroup } from "../../support/pid.ts";
import { refuseAll, type Transport } from "./transport.ts";

/** EX_DATAERR, EX_NOUSER and EX_NOHOST of sysexits.h. Any other failure may pass, or be mended. */
const FINAL_STATUSES = [65, 67, 68];

/** cron's PATH lacks the places where sendmail lives. */
const USUAL_PLACES = ["/usr/sbin", "/usr/lib"];

/** Not nodemailer's transport for sendmail, which can neither end a hung one nor say what it printed. */
export function sendmailTransport(environment: NodeJS.ProcessEnv, timeoutSeconds: number): Transport {
  return async (message, signal) => {
    const child = execa("sendmail", ["-i", "-f", message.from, ...message.to], {
      input: message.raw.replaceAll("\r\n", "\n"),
      env: { ...environment, PATH: [environment.PATH, ...USUAL_PLACES].filter(Boolean).join(delimiter) },
      stdout: "ignore",
      detached: true,
      timeout: timeoutSeconds * 1000,
      cancelSignal: signal,
      reject: false,
    });
    child.once("exit", (status) => {
      // What a sendmail that succeeded leaves running is delivering the mail, and may hold the pipe for long.
      if (status === null) killGroup(child.pid);
      setTimeout(() => child.stderr.destroy(), 200).unref();
    });
    const result = await child;
    if (result.exitCode === 0) return { refusals: [], isUnreachable: false };
    const isFinal = FINAL_STATUSES.includes(result.exitCode ?? 0);
    const said = result.stderr?.trim().split("\n").at(-1);
    const reason =
      result.code === "ENOENT"
        ? "there is no sendmail on this machine (install one, or give --smtp URL)"
        : result.timedOut
          ? `sendmail did not finish in ${timeoutSeconds} s`
          : `sendmail failed (${result.signal ?? result.code ?? `status ${result.exitCode}`})${said ? `: ${said}` : ""}`;
    return { refusals: refuseAll(message, reason, isFinal), isUnreachable: !isFinal };
  };
}

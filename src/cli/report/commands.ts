export type CommandName = "compose" | "run" | "nightly" | "digest" | "filter" | "flush" | "completion";

interface Command {
  /** What follows its name on the command line. */
  takes: string;
  /** For the list of commands. */
  summary: string;
  /** For its own `--help`. */
  details: string;
  /** When it exits with 0 and with 1. */
  statuses: string;
}

const LOGS =
  "A LOG may be compressed with gzip, and - is the standard input. With no LOG, beta.err and " +
  "xemacs-make-{all,check-temacs,check,install}.err are looked for.";
const MAIL = "69 mail refused for good; 75 mail waits in the outbox";

/** `compose` is the one that runs when none is named. */
export const COMMANDS: Record<CommandName, Command> = {
  run: {
    takes: "[FLAGS] -- COMMAND...",
    summary: "Run one command and report on it.",
    details:
      "The command's exit status decides the verdict. Its output goes to the standard error, and the report to the " +
      "standard output. It runs with no shell: for several commands, write -- sh -c 'make && make check'.",
    statuses: `0 the command passed; 1 it failed, or could not report; 2 usage error; ${MAIL}`,
  },
  compose: {
    takes: "[FLAGS] [LOG...]",
    summary: "Report on the logs of an earlier build.",
    details: LOGS,
    statuses: `0 reported, whatever the logs say; 1 could not report; 2 usage error; ${MAIL}`,
  },
  nightly: {
    takes: "[FLAGS]",
    summary: "Build, compare with the last run, and mail.",
    details: 'The steps are those under "steps" in the settings file, or else xe-configure, make and make check.',
    statuses: `0 the build passed; 1 it failed, or could not report; 2 usage error; ${MAIL}`,
  },
  digest: {
    takes: "[FLAGS] PATH...",
    summary: "Sum up many builders' reports in one.",
    details: "A PATH is a JSON report, or a directory in which builders leave theirs with --publish.",
    statuses: `0 reported, whatever the builders say; 1 could not report; 2 usage error; ${MAIL}`,
  },
  filter: {
    takes: "[FLAGS] [LOG...]",
    summary: "Print only the kept lines of the logs.",
    details: LOGS,
    statuses: "0 done; 1 could not read a log; 2 usage error",
  },
  flush: {
    takes: "[FLAGS]",
    summary: "Send what waits in the outbox.",
    details: "The outbox does not store the server or the login, so give them again.",
    statuses: `0 nothing is left; 1 could not use the outbox; 2 usage error; ${MAIL}`,
  },
  completion: {
    takes: "SHELL",
    summary: "Print the completion script for a shell.",
    details: 'SHELL is bash, zsh or fish. In ~/.bashrc, write: eval "$(xe-build-report completion bash)"',
    statuses: "0 done; 2 usage error",
  },
};

export const NAMED_COMMANDS = (Object.keys(COMMANDS) as CommandName[]).filter((name) => name !== "compose");

/** The command as a user types it. */
export function spelled(name: CommandName): string {
  return name === "compose" ? "xe-build-report" : `xe-build-report ${name}`;
}

import { following, marker, type Parser } from "../parser.ts";

const AUTOCONF = /^(?:\S*[\\/])?[\w-]*configure[\w-]*(?::\d+)?: (?:(error)|warning): ?(.*)/i;
const MESON = /^(?:(\S*meson(?:\.build|_options\.txt|\.options)):(\d+):(\d+): )ERROR: (.*)/;
const LOG_START = "This file contains any messages produced by compilers while";
/** debhelper prints these files whole when a configure step fails. */
const DUMP = /^==> \S*(?:CMake(?:Cache|Output|Error|ConfigureLog)\.\w+|meson-log\.txt) <==$/;

/** Configure scripts and Meson, and the logs of their probes. */
export const configure: Parser = {
  tool: "configure",
  triggers: [
    ...[": error:", "configure: warning", "configure: exit"],
    ...["contains any messages", ".txt <==", ".log <==", ".yaml <=="],
  ],
  parse(line) {
    const { text } = line;
    if (!/onfigure|ERROR: |<==|contains any/.test(text)) return undefined;
    if (text === LOG_START || DUMP.test(text)) return marker("none", text, { section: "aside" });
    if (/^configure: exit \d+$/.test(text)) {
      return marker(text.endsWith(" 0") ? "none" : "result", text, { section: "main" });
    }
    const [, file, number, column, said] = MESON.exec(text) ?? [];
    if (said !== undefined) return marker("fatal", said, { file, line: number, column });
    const [, error, message] = AUTOCONF.exec(text) ?? [];
    if (message === undefined) return undefined;
    // Autoconf says where it was before it says what went wrong.
    if (/^in [`'‘].*:$/.test(message)) return marker("none", text);
    const context = following(line, (next) => /^(?:\s+\S|See .config\.log)/.test(next));
    if (!error) return { severity: "warning", message, context };
    // A script passes on the failure of one that it ran.
    return marker(/configure.* failed for /.test(message) ? "result" : "fatal", message || text, { context });
  },
};

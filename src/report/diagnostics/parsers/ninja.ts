import type { Parser } from "../parser.ts";

export const ninja: Parser = {
  tool: "ninja",
  triggers: ["FAILED: ", "ninja: "],
  parse({ text }) {
    if (/^FAILED: \S/.test(text)) return { severity: "error", message: text.trim(), role: "heading" };
    const [, kind, message = ""] = /^ninja: (error|fatal|warning|build stopped): (.*)/.exec(text) ?? [];
    if (kind === undefined) return undefined;
    if (kind === "build stopped") return { severity: "error", message: `${kind}: ${message}`, role: "result" };
    const [, file, line, rest] = /^(\S+\.ninja):(\d+): (.*)/.exec(message) ?? [];
    return { severity: kind === "warning" ? "warning" : "error", file, line, message: rest ?? message };
  },
};

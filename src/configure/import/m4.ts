// Reads as much of m4 as it takes to find the macro calls of a configure.ac. Nothing is run.
import { UserError } from "../../support/errors.ts";

/** Text, and the line of `configure.ac` that it starts on. */
export interface Passage {
  text: string;
  line: number;
}

export interface Call {
  name: string;
  /** With one level of quotes removed, as m4 hands them to the macro. */
  args: Passage[];
  line: number;
  source: string;
}

/** Shell text in which each call stands as `CALL_MARK`, with the line of every character. */
export interface Scanned {
  text: string;
  lines: number[];
  calls: Map<number, Call>;
}

export const CALL_MARK = "\ufdd0";

const AUTOTOOLS_NAME =
  /^(_?A[CHMSTUX]_|PKG_(CHECK|PROG|PREREQ|INSTALLDIR|NOARCH)|LT_(INIT|PREREQ|LANG|LIB)|m4_|gl_[A-Z]|XE_)/;
const M4_BUILTIN = /^(define|undefine|ifelse|ifdef|include|sinclude|builtin|pushdef|popdef|esyscmd)$/;
const QUADRIGRAPHS: Record<string, string> = {
  "@<:@": "[",
  "@:>@": "]",
  "@S|@": "$",
  "@%:@": "#",
  "@{:@": "(",
  "@:}@": ")",
  "@&t@": "",
};

function withoutQuadrigraphs(text: string): string {
  return text.replace(/@(<:|:>|S\||%:|\{:|:\}|&t)@/g, (found) => QUADRIGRAPHS[found] ?? "");
}

export class M4 {
  /** The bodies of the project's own macros. */
  readonly definitions = new Map<string, string>();
  /** The included files that hold nothing but definitions. */
  readonly filesOfDefinitions = new Set<string>();
  /** The macros of `m4_define` that are plain text, such as a version. */
  private readonly constants = new Map<string, string>();
  private readonly file: string;

  constructor(file: string) {
    this.file = file;
  }

  /** Finds the calls in a passage, and takes one level of quotes off the rest. */
  scan({ text, line: firstLine }: Passage, { inC = false } = {}): Scanned {
    const result: Scanned = { text: "", lines: [], calls: new Map() };
    let [open, close] = ["[", "]"];
    let line = firstLine;
    let index = 0;
    const advance = (end: number, kept = ""): void => {
      let keptLine = line;
      for (const character of kept.split("")) result.lines.push(character === "\n" ? keptLine++ : keptLine);
      result.text += kept;
      for (; index < end; index++) if (text[index] === "\n") line++;
    };
    const identifier = /\w+/y;
    while (index < text.length) {
      identifier.lastIndex = index;
      const word = identifier.exec(text)?.[0];
      const after = index + (word?.length ?? 1);
      if (open && text.startsWith(open, index)) {
        const end = this.closingQuote(text, index, open, close, line);
        advance(end + close.length, text.slice(index + open.length, end).replaceAll(CALL_MARK, ""));
      } else if (
        text[index] === "#" &&
        text[index - 1] !== "$" &&
        text[index - 1] !== "{" &&
        /\s|^$/.test(text[index - 1] ?? "")
      ) {
        advance(endOfLine(text, index), text.slice(index, endOfLine(text, index)));
      } else if (word === undefined) advance(after, text[index] === CALL_MARK ? "" : text[index]);
      else if (word === "dnl") advance(Math.min(endOfLine(text, index) + 1, text.length));
      else if (/^(m4_)?changequote$/.test(word)) {
        const [whole = "", first = "[", second = "]"] =
          /^\(\s*([^,\s]*)\s*,\s*([^)\s]*)\s*\)/.exec(text.slice(after, after + 40)) ?? [];
        [open, close] = second ? [first, second] : ["", ""];
        advance(after + whole.length);
      } else if (this.constants.has(word)) advance(after, this.constants.get(word));
      else if (!isMacro(word, text, index, inC) && !this.definitions.has(word)) advance(after, word);
      else {
        const { args, end } =
          text[after] === "(" ? this.argumentsAt(text, after, line, open, close) : { args: [], end: after };
        const call = { name: word, args, line, source: text.slice(index, end) };
        if (this.learnConstant(call)) advance(end);
        else {
          result.calls.set(result.text.length, call);
          advance(end, CALL_MARK);
        }
      }
    }
    return result;
  }

  /** An argument as plain text; undefined if it holds a call that `expand` has no text for. */
  plain(
    passage: Passage | undefined,
    expand: (call: Call) => string | undefined = () => undefined,
  ): string | undefined {
    if (!passage) return "";
    const { text, calls } = this.scan(passage, { inC: true });
    const expansions = [...calls.values()].map(expand);
    if (expansions.includes(undefined)) return undefined;
    return withoutQuadrigraphs(text.replaceAll(CALL_MARK, () => expansions.shift() ?? "")).trim();
  }

  remember(name: string, text: string): void {
    this.constants.set(name, text);
  }

  private learnConstant({ name, args: [macro, body] }: Call): boolean {
    if (!/^(m4_)?define$/.test(name) || !macro || !body || !/^[^\n$(]{0,200}$/.test(body.text)) return false;
    const text = this.plain(body);
    if (text === undefined || text.length > 200) return false;
    this.constants.set(macro.text.trim(), text);
    return true;
  }

  private closingQuote(text: string, start: number, open: string, close: string, line: number): number {
    let depth = 0;
    for (let index = start; index < text.length; index++) {
      if (depth > 0 && text.startsWith(close, index)) depth--;
      else if (text.startsWith(open, index)) depth++;
      if (depth === 0) return index;
    }
    throw new UserError(`this ${open} is never closed`, {
      place: `${this.file}:${line}`,
      next: `Add its ${close}; Autoconf needs it too.`,
    });
  }

  private argumentsAt(
    text: string,
    start: number,
    firstLine: number,
    open: string,
    close: string,
  ): { args: Passage[]; end: number } {
    const args: Passage[] = [];
    let line = firstLine;
    let current: Passage | undefined;
    let depth = 0;
    for (let index = start + 1; index < text.length; ) {
      const character = text[index] ?? "";
      let end = index + 1;
      let kept = character;
      if (open && text.startsWith(open, index)) {
        end = this.closingQuote(text, index, open, close, line) + close.length;
        // Inside a nested call the quotes stay, for when that call is read.
        kept = depth > 0 ? text.slice(index, end) : text.slice(index + open.length, end - close.length);
      } else if (character === "#" && /\s/.test(text[index - 1] ?? "")) {
        end = endOfLine(text, index);
        kept = text.slice(index, end);
      } else if (/^\Wdnl(\W|$)/.test(text.slice(index - 1, index + 4))) {
        end = endOfLine(text, index) + 1;
        kept = "\n";
      } else if (depth === 0 && (character === "," || character === ")")) {
        args.push(current ?? { text: "", line });
        if (character === ")") return { args, end };
        current = undefined;
        kept = " ";
      } else depth += Number(character === "(") - Number(character === ")");
      if (current) current.text += kept;
      else if (kept.trim() !== "" || (open && character === open[0])) current = { text: kept, line };
      for (; index < end; index++) if (text[index] === "\n") line++;
    }
    throw new UserError("this ( is never closed", {
      place: `${this.file}:${firstLine}`,
      next: "Add its ); Autoconf needs it too.",
    });
  }
}

function endOfLine(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
}

/** Not every macro is known, but in shell text only a macro has `(` and arguments straight after a name. */
function isMacro(word: string, text: string, index: number, inC: boolean): boolean {
  const next = text.slice(index + word.length, index + word.length + 2);
  if (text[index - 1] === "$" || text.slice(index - 2, index) === "${" || next[0] === "=") return false;
  if (AUTOTOOLS_NAME.test(word)) return !inC || !word.startsWith("AT_");
  return !inC && next[0] === "(" && next !== "()" && (M4_BUILTIN.test(word) || /^\w*[A-Z]\w*_|^\w+_[A-Z]/.test(word));
}

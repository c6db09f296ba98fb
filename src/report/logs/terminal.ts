const CONTROL_SEQUENCE = String.raw`\x1b\[([0-?]*)[ -/]*([@-~])`;
const COMMAND_STRING = String.raw`\x1b[\]P_^][^\x07\x1b\n]*(?:\x07|\x1b\\)`;
const INVISIBLE = String.raw`${CONTROL_SEQUENCE}|${COMMAND_STRING}|\x1b[ -/]*[0-~]?|[\x07\x0e\x0f]`;

const ESCAPES = new RegExp(INVISIBLE, "g");
const PIECES = new RegExp(String.raw`${INVISIBLE}|([\r\x08])|([^\r\x08\x1b\x07\x0e\x0f]+)`, "g");
const MOVEMENT = /[\r\x08]|\x1b\[(?:\d*[CDG]|[12]K)/g;
const MAX_COLUMN = 1000;

/** Whole lines as a terminal would show them: with no escapes, and with redrawn text drawn over. */
export function asDisplayed(lines: string): string {
  const text = lines.includes("\r") ? lines.replaceAll("\r\n", "\n") : lines;
  if (!["\x1b", "\r", "\b", "\x07"].some((control) => text.includes(control))) return text;
  let result = "";
  let done = 0;
  MOVEMENT.lastIndex = 0;
  for (let found = MOVEMENT.exec(text); found; found = MOVEMENT.exec(text)) {
    const [start, end] = [text.lastIndexOf("\n", found.index) + 1, text.indexOf("\n", found.index)];
    result += text.slice(done, start) + draw(text.slice(start, end));
    done = MOVEMENT.lastIndex = end;
  }
  return (result + text.slice(done)).replace(ESCAPES, "");
}

function draw(line: string): string {
  let screen = "";
  let column = 0;
  for (const [, parameter, action, control, text] of line.matchAll(PIECES)) {
    const count = Math.min(Number(parameter) || 1, MAX_COLUMN);
    if (text) {
      screen = screen.slice(0, column).padEnd(column) + text + screen.slice(column + text.length);
      column += text.length;
    } else if (control === "\r") column = 0;
    else if (control || action === "D") column = Math.max(0, column - count);
    else if (action === "C") column = Math.max(column, Math.min(column + count, MAX_COLUMN));
    else if (action === "G") column = count - 1;
    else if (action === "K" && parameter === "1") screen = " ".repeat(column + 1) + screen.slice(column + 1);
    else if (action === "K") screen = parameter === "2" ? "" : screen.slice(0, column);
  }
  return screen;
}

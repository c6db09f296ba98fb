// Logs for the benchmark, the same on every run.
const PARTS = ["buffer", "parse", "socket", "table", "render", "config", "string", "event", "codec", "error"];
const FLAGS = "-DHAVE_CONFIG_H -I. -I../include -I/usr/include/glib-2.0 -O2 -g -Wall -Wextra -Wshadow -fPIC -MD -MP";

function* build() {
  let state = 1;
  const below = (limit) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return (state >>> 8) % limit;
  };
  const part = () => PARTS[below(PARTS.length)];
  for (;;) {
    const directory = `/home/builder/project/lib${part()}`;
    let text = `make[2]: Entering directory '${directory}'\n`;
    for (let count = 0; count < 40; count++) {
      const [stem, line] = [`${part()}-${below(20)}`, 10 + below(5)];
      text += `gcc ${FLAGS} -MF .deps/${stem}.Tpo -c -o ${stem}.o ${stem}.c\nmv -f .deps/${stem}.Tpo .deps/${stem}.Po\n`;
      if (below(25) === 0) text += `${stem}.c: In function 'init':\n${warning(`${stem}.c`, line, "size")}`;
    }
    text += `ar cru lib${part()}.a *.o\nInstalling lib${part()}.a\n`;
    for (let count = 0; count < 20; count++) text += `PASS: check-${part()}-${count}.sh\n`;
    yield `${text}20 of 20 (100%) tests successful.\nmake[2]: Leaving directory '${directory}'\n`;
  }
}

function warning(file, line, name) {
  const source = `${String(line).padStart(5)} |   int ${name};\n      |       ^~~~\n`;
  return `${file}:${line}:7: warning: unused variable '${name}' [-Wunused-variable]\n${source}`;
}

function* distinctWarnings() {
  for (let count = 0; ; count++) yield warning(`src/file${count >> 8}.c`, 1 + (count & 255), `v${count}`);
}

function* upTo(bytes, pieces) {
  let [total, chunk] = [0, ""];
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < 2 ** 20) continue;
    yield chunk;
    total += chunk.length;
    chunk = "";
    if (total >= bytes) return;
  }
}

/** A recursive make with commands, some warnings and tests. No match of the default patterns spans lines. */
export function typicalLog(bytes) {
  return upTo(bytes, build());
}

/** Nothing but warnings, no two alike. */
export function distinctLog(bytes) {
  return upTo(bytes, distinctWarnings());
}

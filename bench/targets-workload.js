// One C project, described for xe-configure, Meson and CMake alike: shared libraries of 100 sources each, and a program
// that calls every source's function. The sources are small, so that the tools' own time shows.

const LIBRARY_SIZE = 100;

const range = (count) => Array.from({ length: count }, (_, index) => index);

/** What the program prints. */
export function expectedSum(sources) {
  return (sources * (sources - 1)) / 2;
}

/** The project's files, by their names. */
export function projectOf(count) {
  const libraries = range(Math.ceil(count / LIBRARY_SIZE)).map((index) => {
    const numbers = range(count).slice(index * LIBRARY_SIZE, (index + 1) * LIBRARY_SIZE);
    const name = `part${index}`;
    return { name, numbers, header: `${name}/${name}.h`, sources: numbers.map((number) => `${name}/unit${number}.c`) };
  });
  const each = (line) => libraries.map(line).join("\n");
  const names = libraries.map(({ name }) => name);
  const files = {
    "common.h": "#include <stddef.h>\n#include <string.h>\n",
    "main.c": `#include <stdio.h>
${each(({ name }) => `#include "${name}.h"`)}
int main(void) {
  long sum = 0;
${range(count)
  .map((number) => `  sum += unit${number}("");\n`)
  .join("")}  printf("%ld\\n", sum);
  return 0;
}
`,
    "configure.ts": `import { defineProject } from "xe-configure";
export default defineProject({ name: "sum", version: "1.0", outputs: ["Makefile"], configure(c) {
${each(({ name, header, sources }) => `  c.targets.library("${name}", ${JSON.stringify({ sources, headers: [header], abi: "1.0.0", only: "shared" })});`)}
  c.targets.program("sum", { sources: ["main.c"], uses: ${JSON.stringify(names)} });
} });
`,
    "meson.build": `project('sum', 'c', version: '1.0')
${each(({ name, sources }) => `${name} = shared_library('${name}', '${sources.join("', '")}', version: '1.0.0', install: true)`)}
executable('sum', 'main.c', include_directories: ['${names.join("', '")}'], link_with: [${names.join(", ")}], install: true)
`,
    "CMakeLists.txt": `cmake_minimum_required(VERSION 3.16)
project(sum VERSION 1.0 LANGUAGES C)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
${each(
  ({ name, sources }) => `add_library(${name} SHARED ${sources.join(" ")})
target_include_directories(${name} PUBLIC . ${name})
set_target_properties(${name} PROPERTIES VERSION 1.0.0 SOVERSION 1)`,
)}
add_executable(sum main.c)
target_link_libraries(sum ${names.join(" ")})
install(TARGETS sum ${names.join(" ")})
`,
  };
  for (const { name, numbers, header, sources } of libraries) {
    files[header] = numbers.map((number) => `long unit${number}(const char *text);\n`).join("");
    for (const [index, number] of numbers.entries()) {
      const body = `long unit${number}(const char *text) { return ${number} + (long) strlen(text); }`;
      files[sources[index]] = `#include "common.h"\n#include "${name}.h"\n\n${body}\n`;
    }
  }
  return files;
}

// A library with a command, a generated table, manual pages and tests, and no Makefile to write.
import { defineProject } from "xe-configure";

export default defineProject({
  name: "morse",
  version: "1.0.0",
  outputs: ["config.h", "Makefile"],

  async configure(c) {
    c.systemExtensions();
    c.compilerFlag("-Wall");
    c.searchLibraries("ceil", ["m"]);
    // Where the system lacks it, src/strnlen.c joins the library.
    c.replaceFunction("strnlen");

    const mktable = c.targets.generator("mktable", { sources: ["src/mktable.c"] });
    const table = c.targets.generate("table.h", {
      command: [mktable, "src/alphabet.txt"],
      inputs: ["src/alphabet.txt"],
      stdout: true,
    });

    const library = c.targets.library("morse", {
      description: "Turns text into Morse code",
      sources: ["src/morse.c", table],
      headers: ["include/morse.h"],
      abi: "1.0.0",
    });
    const command = c.targets.program("tomorse", { sources: ["src/tomorse.c"], uses: [library] });
    c.targets.manual(["doc/tomorse.1", "doc/morse.3"]);
    c.targets.data("src/alphabet.txt");

    c.targets.test("library", { sources: ["tests/library.c"], uses: [library] });
    c.targets.test("command", { command: ["sh", "tests/command.sh", command], inputs: ["tests/command.sh"] });
  },
});

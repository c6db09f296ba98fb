// Autoconf projects whose sources Debian packages. Each is made in an empty folder, and gives the directory of its script.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";

const shell = (cwd, line) => execa(line, { cwd, shell: true });

function archiveIn(directory, pattern) {
  const name = existsSync(directory) && readdirSync(directory).find((each) => pattern.test(each));
  return name && join(directory, name);
}

/** Takes one project out of the archive of binutils or gdb, with the files at the top that its script needs. */
function fromArchive(archive, inner, more) {
  const parts = [inner.split("/")[0], "config", "config.guess", "config.sub", "install-sh", "mkinstalldirs", ...more];
  return async (cwd) => {
    const options = ["--strip-components=1", "--wildcards", "--no-wildcards-match-slash"];
    await execa("tar", ["-xf", archive, ...options, ...parts.map((part) => `*/${part}`)], { cwd });
    return join(cwd, inner);
  };
}

export function debianTrees() {
  const binutils = archiveIn("/usr/src/binutils", /^binutils-.*\.tar\./);
  const gdb = archiveIn("/usr/src", /^gdb\.tar\./);
  const has = (...programs) => programs.every((name) => existsSync(`/usr/bin/${name}`));
  const examples = "/usr/share/doc/gettext/examples";
  return [
    {
      name: "libiberty",
      packages: "binutils-source autoconf2.69",
      make:
        binutils &&
        has("autom4te2.69") &&
        fromArchive(binutils, "libiberty", ["include", "move-if-change", "missing", "config-ml.in"]),
    },
    {
      name: "readline",
      packages: "gdb-source autoconf2.69 libncurses-dev",
      make: gdb && has("autom4te2.69") && fromArchive(gdb, "readline/readline", []),
    },
    {
      name: "libltdl",
      packages: "automake libtool libltdl-dev",
      make:
        has("automake", "libtoolize") &&
        existsSync("/usr/share/libtool/ltdl.c") &&
        (async (cwd) => {
          await shell(cwd, "libtoolize --copy --ltdl=ltdl && cd ltdl && autoreconf --force --install");
          return join(cwd, "ltdl");
        }),
    },
    {
      name: "gettext's hello-c",
      packages: "automake gettext autopoint gettext-doc",
      make:
        has("automake", "autopoint") &&
        existsSync(`${examples}/hello-c`) &&
        (async (cwd) => {
          await shell(cwd, `cp -RL ${examples}/hello-c ${examples}/installpaths . && cd hello-c && sh autogen.sh`);
          return join(cwd, "hello-c");
        }),
    },
    {
      name: "gnulib, four modules",
      packages: "automake gnulib",
      make:
        has("automake", "gnulib-tool") &&
        (async (cwd) => {
          const options = "--create-testdir --without-tests --single-configure --dir=sample";
          await shell(cwd, `gnulib-tool ${options} getline mkstemp nanosleep strndup`);
          return join(cwd, "sample");
        }),
    },
  ];
}

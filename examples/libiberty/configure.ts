// Configures libiberty, as a library for the host, with its own config.in and Makefile templates.
// Not covered: building it as a target library inside GCC's tree, and hosts that need a file from config/.
import { type Configure, defineProject, flag, text } from "xe-configure";

const words = (list: string): string[] => list.trim().split(/\s+/);

const HEADERS = words(`
  alloca.h fcntl.h limits.h machine/hal_sysinfo.h malloc.h memory.h process.h stdio_ext.h time.h vfork.h
  sys/file.h sys/mman.h sys/param.h sys/prctl.h sys/pstat.h sys/resource.h sys/sysctl.h sys/sysinfo.h
  sys/sysmp.h sys/systemcfg.h sys/table.h sys/time.h sys/wait.h`);

/** libiberty brings its own version of each of these. */
const SUPPLIED = words(`
  asprintf atexit basename bcmp bcopy bsearch bzero calloc clock ffs getcwd getpagesize gettimeofday index
  insque memchr memcmp memcpy memmem memmove mempcpy memset mkstemps putenv random rename rindex setenv
  setproctitle sigsetmask snprintf stpcpy stpncpy strcasecmp strchr strdup strncasecmp strndup strnlen
  strrchr strstr strtod strtol strtoll strtoul strtoull strverscmp tmpnam vasprintf vfprintf vprintf
  vsnprintf vsprintf waitpid`);

/** It uses these where they exist. */
const USED = words(`
  __fsetlocking _doprnt canonicalize_file_name dup3 fork getrlimit getrusage getsysinfo mmap on_exit pipe2
  psignal pstat_getdynamic pstat_getstatic realpath setrlimit spawnve spawnvpe strerror strsignal sysconf
  sysctl sysmp table times vfork wait3 wait4`);

const DECLARED = words(`
  asprintf basename calloc ffs getenv getopt malloc realloc snprintf strnlen strtol strtoll strtoul
  strtoull strverscmp vasprintf vsnprintf`);

const WARNINGS = words("-W -Wall -Wwrite-strings -Wc++-compat -Wstrict-prototypes -Wshadow=local -pedantic");

/** The call goes through a volatile pointer, so that it gets a frame of its own however it is optimised. */
const STACK_GROWS_DOWN = `
static int is_below(uintptr_t outer) { volatile char inner; return (uintptr_t) &inner < outer; }
int main(void) {
  int (*volatile call)(uintptr_t) = is_below;
  volatile char outer;
  return !call((uintptr_t) &outer);
}`;

const options = {
  shared: flag({ help: "Also build position-independent objects.", default: "no" }),
  "maintainer-mode": flag({ help: "Rebuild the generated sources.", default: "no" }),
  "install-libiberty": text({ help: "Install the library, with its headers in this subdirectory.", default: "no" }),
};

type Context = Configure<typeof options>;

export default defineProject({
  name: "libiberty",
  version: "",
  options,
  outputs: ["config.h:config.in", "Makefile", "testsuite/Makefile"],

  async configure(c) {
    // Its own script gives the package no name.
    for (const part of ["NAME", "STRING", "TARNAME"]) c.defineString(`PACKAGE_${part}`, "");
    c.systemExtensions();
    c.largeFiles();
    await Promise.all([checkLibrary(c), checkLanguage(c), describeBuild(c)]);
  },
});

async function checkLibrary(c: Context): Promise<void> {
  // macOS has sbrk, but warns of every use.
  const sbrk = c.host.os.startsWith("darwin") ? [] : ["sbrk"];
  for (const name of HEADERS) c.header(name);
  c.header("time.h", { includes: ["sys/time.h"], define: "TIME_WITH_SYS_TIME" });
  for (const name of SUPPLIED) c.replaceFunction(name);
  // These are arrays, which link as functions do.
  for (const name of [...USED, ...sbrk, "sys_errlist", "sys_nerr", "sys_siglist"]) c.function(name);
  for (const name of [...DECLARED, ...sbrk]) c.declaration(name);
  c.compiles("double memory(void) { return _system_configuration.physmem; }", {
    includes: ["sys/systemcfg.h"],
    define: "HAVE__SYSTEM_CONFIGURATION",
  });
  c.function("fork", { define: "HAVE_WORKING_FORK" });

  const [vfork, errno, canonicalize] = await Promise.all([
    c.function("vfork", { define: "HAVE_WORKING_VFORK" }),
    c.declaration("errno", { includes: ["errno.h"], define: false }),
    c.declaration("canonicalize_file_name", { define: false }),
  ]);
  if (!errno) c.define("NEED_DECLARATION_ERRNO");
  if (!canonicalize) c.define("NEED_DECLARATION_CANONICALIZE_FILE_NAME");
  if (!vfork) {
    c.define("vfork", "fork");
    c.append("LIBOBJS", "vfork.o");
  }
  // The Makefile's rules name each object with ./ in front.
  c.set("LIBOBJS", c.get("LIBOBJS").replace(/\S+/g, "./$&"));
}

async function checkLanguage(c: Context): Promise<void> {
  c.bigEndian();
  for (const type of ["int", "long", "long long", "size_t"]) c.sizeof(type);
  c.type("long long");
  const uint64 = c.type("uint64_t", { define: false });
  const down = c.runs(STACK_GROWS_DOWN, { includes: [], label: "whether the stack grows down", whenCross: false });
  c.type("intptr_t", { fallback: "long" });
  c.type("uintptr_t", { fallback: "unsigned long" });
  for (const name of ["pid_t", "ssize_t"]) c.type(name, { define: false, fallback: "int" });
  c.keyword("inline");
  c.define("HAVE_UINTPTR_T");

  c.define("UNSIGNED_64BIT_TYPE", (await uint64) ? "uint64_t" : "unsigned long long");
  // With 0, libiberty finds it out when it runs.
  c.define("STACK_DIRECTION", c.crossCompiling ? 0 : (await down) ? -1 : 1);
}

async function describeBuild(c: Context): Promise<void> {
  const shared = c.options.shared === "yes";
  const install = c.options["install-libiberty"];
  const variables = {
    libiberty_topdir: `${c.srcdir}/..`,
    host_makefile_frag: `enable_shared = ${shared ? "yes" : "no"}`,
    PICFLAG: shared ? "-fPIC" : "",
    NOASANFLAG: /-fsanitize=(hw)?address/.exec(c.get("CFLAGS"))?.[0].replace("-f", "-fno-") ?? "",
    MAINT: c.options["maintainer-mode"] === "yes" ? "" : "#",
    target_header_dir: install === "no" ? "" : install === "yes" ? "libiberty" : install,
    pexecute: c.host.os.startsWith("mingw") ? "pex-win32" : "pex-unix",
    OUTPUT_OPTION: "-o $@",
    CHECK: "really-check",
    INSTALL_DEST: "libdir",
    ETAGS: c.given("ETAGS") ?? "etags",
    AR_PLUGIN_OPTION: "",
    RANLIB_PLUGIN_OPTION: "",
  };
  for (const [name, value] of Object.entries(variables)) c.set(name, value);

  const [makeinfo, perl] = await Promise.all([
    c.program("MAKEINFO", ["makeinfo"], { fallback: "true" }),
    c.program("PERL", ["perl"]),
  ]);
  c.set("BUILD_INFO", makeinfo ? "info" : "");
  c.set("HAVE_PERL", perl ? "" : "#");
  for (const warning of WARNINGS) c.compilerFlag(warning, { variable: "ac_libiberty_warn_cflags" });
  c.compilerFlag("-fcf-protection", { variable: "CET_HOST_FLAGS" });
}

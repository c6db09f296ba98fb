// The checks that the benchmark asks: about what a portable Unix program does, a quarter of them for other systems.
import { readFileSync } from "node:fs";

const words = (text) => text.trim().split(/\s+/);

const HEADERS = words(`
  aio.h alloca.h ar.h argz.h arpa/inet.h arpa/nameser.h assert.h cpio.h ctype.h dirent.h dlfcn.h errno.h error.h
  fcntl.h float.h fts.h ftw.h getopt.h glob.h grp.h iconv.h langinfo.h limits.h locale.h math.h memory.h monetary.h
  mqueue.h net/if.h netdb.h netinet/in.h netinet/ip.h netinet/udp.h obstack.h poll.h pthread.h pwd.h regex.h search.h
  semaphore.h setjmp.h shadow.h signal.h stdbool.h sys/auxv.h sys/eventfd.h sys/inotify.h sys/ioctl.h sys/ipc.h
  sys/mman.h sys/mount.h sys/prctl.h sys/random.h sys/sendfile.h sys/shm.h sys/socket.h sys/statvfs.h sys/time.h
  sys/times.h sys/utsname.h sys/wait.h sys/xattr.h termios.h utmpx.h wctype.h
  AvailabilityMacros.h conio.h dos.h bsm/audit.h ieeefp.h iphlpapi.h libproc.h login_cap.h mach/mach_time.h
  machine/endian.h net/if_dl.h netinet6/in6.h OS.h priv.h pthread_np.h readpassphrase.h share.h sunmath.h sys/byteorder.h
  sys/capsicum.h sys/cpuset.h sys/disk.h sys/endian.h sys/extattr.h sys/isa_defs.h sys/lockf.h sys/modem.h
  sys/pset.h sys/strtio.h sys/ttycom.h sys/utime.h thread.h ucred.h vis.h winsock.h`);

const FUNCTIONS = words(`
  access aligned_alloc asprintf bind chroot clearenv clock_nanosleep confstr ctermid ctime_r dprintf dup endgrent
  epoll_wait execvp fallocate fchmodat fchown fchownat ffs fgetxattr flockfile fnmatch fopencookie forkpty freeifaddrs
  fstatvfs ftello futimes gai_strerror getauxval getc_unlocked getegid getgrgid_r getgrnam_r getgroups gethostbyname
  getitimer getlogin_r getmntent getpgid getpgrp getppid getpriority getpwuid_r getsid gettid getxattr glob hstrerror
  if_nametoindex inet_aton inet_pton initgroups isascii iswprint killpg linkat listxattr lutimes malloc_usable_size
  mblen mbsrtowcs memalign memccpy mkdirat mknod mkostemp mktime mlock mprotect mremap msync munmap nftw nice
  open_memstream pathconf pause posix_fallocate posix_openpt ppoll prctl preadv pselect putenv pwrite qsort_r
  readlinkat reallocarray recvmsg renameat sched_yield secure_getenv sendfile setgroups setresuid setrlimit shmget
  sigaltstack socketpair statvfs strcoll strftime strnlen strptime strsep strtok_r strtoll timegm tzset uname unsetenv
  _aligned_malloc _chsize _fseeki64 _stricmp cap_enter closesocket directio exp2 extattr_get_fd fdwalk fflagstostr
  flsl freezero funopen getdtablecount getmntinfo getpeerucred heapsort issetugid_np kevent lgamma log2 memset_s
  pthread_set_name_np readpassphrase reallocf recallocarray setpassent sig2str strmode strtonum strvis sysctlbyname
  timingsafe_bcmp`);

const BY_INCLUDE = {
  "": {
    declaration: "fdatasync getline strsignal strlcpy_s program_invocation_name",
    type: "off_t gid_t blksize_t uint32_t ptrdiff_t u_quad_t off64_t rsize_t",
    member: "struct_stat.st_rdev struct_stat.st_atim struct_stat.st_gen struct_stat.st_atimensec",
    sizeof: "short int long long_long float size_t ssize_t off_t ino_t dev_t pid_t",
  },
  "errno.h": { declaration: "ENOTSUP EOVERFLOW EFTYPE" },
  "fcntl.h": { declaration: "O_NOFOLLOW O_EXLOCK AT_FDCWD", member: "struct_flock.l_pid struct_flock.l_sysid" },
  "signal.h": { declaration: "SA_RESTART SIGEMT", type: "sigset_t stack_t", member: "struct_sigaction.sa_flags" },
  "time.h": { declaration: "CLOCK_BOOTTIME altzone", type: "clockid_t", sizeof: "time_t clock_t" },
  "sys/socket.h": {
    declaration: "MSG_NOSIGNAL AF_LINK",
    type: "sa_family_t struct_cmsgcred",
    member: "struct_msghdr.msg_control",
  },
  "netinet/in.h": { declaration: "IPV6_V6ONLY", type: "in_port_t", member: "struct_sockaddr_in.sin_len" },
  "sys/resource.h": { declaration: "RLIMIT_AS", type: "rlim_t", member: "struct_rusage.ru_maxrss" },
  "termios.h": { declaration: "B230400 VDSUSP", type: "tcflag_t" },
  "pwd.h": { member: "struct_passwd.pw_dir struct_passwd.pw_class" },
  "limits.h": { declaration: "HOST_NAME_MAX" },
  "dirent.h": { member: "struct_dirent.d_ino" },
  "wchar.h": { type: "wint_t" },
};

/** Each check is `{ kind, name, include }`. */
export function typicalChecks() {
  const spelt = (name) => name.replace(/^(struct|long)_/, "$1 ");
  return [
    ...HEADERS.map((name) => ({ kind: "header", name, include: "" })),
    ...FUNCTIONS.map((name) => ({ kind: "function", name, include: "" })),
    ...Object.entries(BY_INCLUDE).flatMap(([include, kinds]) =>
      Object.entries(kinds).flatMap(([kind, names]) =>
        words(names).map((name) => ({ kind, name: spelt(name), include })),
      ),
    ),
  ];
}

/** On GNU/Linux these are there, but do not compile after the default includes. */
const BROKEN_HEADERS = words(`
  varargs.h regexp.h bits/mman.h bits/socket.h bits/dirent.h bits/fcntl.h bits/termios.h bits/utmp.h linux/time.h
  linux/coda.h asm/stat.h sys/elf.h`);

/** Half of the typical checks, with headers that do not compile and with many types that are not there. */
export function awkwardChecks() {
  const named = (kind, names, include = "") =>
    words(names).map((name) => ({ kind, name: name.replace(/^struct_/, "struct "), include }));
  return [
    ...typicalChecks().filter((_, index) => index % 2 === 1),
    ...named("header", BROKEN_HEADERS.join(" ")),
    ...named("sizeof", "__int64 int128_t uint_t offset_t hrtime_t fpos64_t loff64_t struct_stat64 struct_vnode bool"),
    ...named("sizeof", "u_offset_t socklen64_t", "sys/socket.h"),
    ...named("type", "va_dcl_t", "varargs.h"),
    ...named("member", "struct_vnode.v_type struct_utmp.ut_name_long", "utmp.h"),
  ];
}

/** Reads lines of kind, name and extra header, separated by tabs. */
export function readChecks(path) {
  const rows = readFileSync(path, "utf8")
    .split(/\r?\n/)
    .filter((line) => /^\w/.test(line));
  return rows.map((row) => row.split("\t")).map(([kind, name, include = ""]) => ({ kind, name, include }));
}

/**
 * `copies` times as many checks, no two alike and with the same share of yeses: each copy has its
 * own headers, which include the system's, and its own functions. Gives the files that this needs too.
 */
export function multiplied(checks, isPresent, copies) {
  const files = { "own.c": "" };
  const all = Array.from({ length: copies }, (_, copy) =>
    checks.map((check) => {
      const { kind, name, include } = check;
      if (kind === "function") {
        if (isPresent(check)) files["own.c"] += `int ${name}_${copy}(void) { return 0; }\n`;
        return { ...check, name: `${name}_${copy}` };
      }
      const header = kind === "header" ? name : include || "stddef.h";
      if (kind !== "header" || isPresent(check)) files[`include/copy${copy}/${header}`] = `#include <${header}>\n`;
      return { ...check, [kind === "header" ? "name" : "include"]: `copy${copy}/${header}` };
    }),
  );
  return { checks: all.flat(), files };
}

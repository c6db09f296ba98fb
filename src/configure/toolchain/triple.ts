import { readFileSync } from "node:fs";
import { endianness, machine, release, type } from "node:os";
import { usageError } from "../../support/errors.ts";

/** A kind of machine, such as `x86_64-pc-linux-gnu`. */
export interface Machine {
  triple: string;
  cpu: string;
  vendor: string;
  /** With the C library, where the triple has four parts: `linux-gnu`. */
  os: string;
  /** The first three parts: `x86_64-pc-linux`. */
  short: string;
}

const CPU_ALIASES: Record<string, string> = {
  amd64: "x86_64",
  x64: "x86_64",
  arm64: "aarch64",
  ppc: "powerpc",
  ppc64: "powerpc64",
  ppc64le: "powerpc64le",
};

/** The first word of a system name that has two. */
const KERNEL = /^(linux|uclinux|kfreebsd|knetbsd|nto)$/;

function usualVendor(cpu: string, os: string): string {
  if (os.startsWith("darwin")) return "apple";
  if (/^(i\d86|x86_64)$/.test(cpu)) return "pc";
  if (cpu.startsWith("s390") || os.startsWith("aix")) return "ibm";
  return os.startsWith("solaris") ? "sun" : "unknown";
}

/** Fills in what a short name such as `s390x-linux-gnu` leaves out. `flag` is where the name was given. */
export function canonicalMachine(name: string, flag: string): Machine {
  if (!/^[\w.]+(-[\w.]+){1,3}$/.test(name)) {
    throw usageError(
      `${flag}=${name}: that is not the name of a machine`,
      "Give CPU-SYSTEM, such as aarch64-linux-gnu.",
    );
  }
  const [first = "", ...rest] = name.split("-");
  const cpu = CPU_ALIASES[first] ?? first;
  const givenVendor = rest.length > 1 && !KERNEL.test(rest[0] ?? "") ? rest.shift() : undefined;
  const os = rest.join("-").replace(/^linux$/, "linux-gnu");
  const vendor = givenVendor ?? usualVendor(cpu, os);
  const triple = `${cpu}-${vendor}-${os}`;
  return { triple, cpu, vendor, os, short: triple.split("-", 3).join("-") };
}

function linuxLibrary(cpu: string): string {
  const abi = cpu.startsWith("arm") ? "eabihf" : "";
  try {
    return (readFileSync("/proc/self/maps", "latin1").includes("/ld-musl-") ? "musl" : "gnu") + abi;
  } catch {
    return `gnu${abi}`;
  }
}

/** The machine that this runs on. */
export function thisMachine(): Machine {
  const cpu = machine().replace(/^mips(64)?$/, endianness() === "LE" ? "$&el" : "$&");
  const system = type().toLowerCase();
  const os =
    system === "linux"
      ? `linux-${linuxLibrary(cpu)}`
      : system.replace(/\W/g, "") + (/^[\d.]+/.exec(release())?.[0] ?? "");
  return canonicalMachine(`${cpu}-${os}`, "--build");
}

/** Whether programs for one machine are those of the other. The vendor's name makes no difference. */
export function isSameMachine(one: Machine, other: Machine): boolean {
  const system = ({ os }: Machine): string => os.replace(/(?<=bsd|darwin)[\d.]+$/, "");
  return one.cpu === other.cpu && system(one) === system(other);
}

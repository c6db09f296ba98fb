import { cpSync, existsSync } from "node:fs";
import { expect, test } from "vitest";
import { configure, had, refusal, xe } from "../../helpers/configure.ts";
import { installed, ROOT, read, scratch, sh, write } from "../../helpers/run.ts";

/** A copy of the example's sources. */
function copy() {
  const dir = scratch();
  for (const name of ["configure.ts", "examples/chime"])
    cpSync(`${ROOT}/${name}`, `${dir}/${name}`, { recursive: true });
  return dir;
}

/** Never the checkout itself, where make would find the objects and the config.h of a build made there. */
function srcdir() {
  return `--srcdir=${copy()}`;
}

test.skipIf(!installed("/usr/include/audio/audiolib.h"))(
  "builds with native and NAS sound, with no warning",
  async () => {
    const dir = scratch();
    const result = await configure(dir, [srcdir(), "--with-sound=native,nas,noalsa", "CFLAGS=-O2 -Wextra -Werror"]);
    expect(had(result, "NATIVE_SOUND ALSA_SOUND NAS_SOUND ESD_SOUND")).toBe("NATIVE_SOUND NAS_SOUND");
    expect(await sh(dir, "make -j2 check")).toContain("sound: nas native");
  },
);

test.skipIf(!installed("/usr/include/alsa/asoundlib.h"))("the ALSA back end plays the tone", async () => {
  const dir = scratch({ mail: "From x\n" });
  write(dir, { "alsa.conf": `pcm.default { type file; slave.pcm { type null }; file "${dir}/played" }\n` });
  await configure(dir, [srcdir(), "--with-sound=none,alsa"]);
  await sh(dir, "make && ./chime --wav tone.wav mail && ALSA_CONFIG_PATH=$PWD/alsa.conf ./chime --sound alsa mail");
  expect(await sh(dir, "tail -c +45 tone.wav | cmp -n 29400 - played && echo same")).toBe("same");
});

test.for([
  ["make", "gcc", "lockf"],
  ["bmake -f Makefile", "gcc", "flock"],
  ["make", "clang", "file"],
  ["make", "tcc", "lockf"],
  ["make", "musl-gcc", "flock"],
])("checks, installs and cleans with %s, %s and %s", async ([make, cc, locking], { skip }) => {
  skip(!installed(make.split(" ")[0], cc));
  const dir = scratch();
  await configure(dir, [
    srcdir(),
    `CC=${cc}`,
    "--with-sound=none",
    `--with-mail-locking=${locking}`,
    "--prefix",
    "/it's here",
    "--program-prefix=x-",
    "--program-suffix=2",
  ]);
  expect(await sh(dir, `${make} check install DESTDIR=${dir}/root`)).toContain("PASS: no lock is left");
  expect(await sh(dir, `${make} clean >/dev/null && test ! -e chime && find root -type f`)).toBe(
    "root/it's here/bin/x-chime2",
  );
});

test("a back end that is absent stops with the ways out", async () => {
  const dir = scratch();
  expect(await refusal(xe(dir, [srcdir(), "--with-sound=esd"]))).toMatch(/esd\.h is missing[\s\S]*--with-sound=noesd/);
  expect(existsSync(`${dir}/Makefile`)).toBe(false);
});

test("make notices a change to the precursor or to configure.ts, once", async () => {
  const dir = copy();
  await configure(dir, ["--with-sound=none"]);
  await sh(dir, "make && echo 'XCOMM added' >> examples/chime/Makefile.in.hbs && make");
  expect(read(dir, "GNUmakefile")).toContain("# added");
  expect(await sh(dir, 'sed -i \'s/name: "chime"/name: "gong"/\' configure.ts && make && ./chime --version')).toMatch(
    /gong 1.0.0\nsound: none$/,
  );
  expect(await sh(dir, "touch configure.ts && make >/dev/null && make")).toMatch(/Nothing to be done/);
});

test.skipIf(!installed("s390x-linux-gnu-gcc", "qemu-s390x"))(
  "cross-builds for s390x, and passes its checks under qemu",
  async () => {
    const dir = scratch();
    expect((await configure(dir, [srcdir(), "--host=s390x-linux-gnu"])).macros.WORDS_BIGENDIAN).toBe("1");
    expect(await sh(dir, "make check EMULATOR='qemu-s390x -L /usr/s390x-linux-gnu'")).toContain(
      "PASS: its samples rise",
    );
  },
);

test.skipIf(!installed("x86_64-w64-mingw32-gcc"))("cross-builds chime.exe from a config.inc", async () => {
  const dir = scratch();
  const { stderr } = await configure(dir, [
    srcdir(),
    "--host=x86_64-w64-mingw32",
    `--config-inc=${ROOT}/examples/chime/config.inc`,
  ]);
  await sh(dir, "make");
  expect([read(dir, "chime.exe").slice(0, 2), stderr]).toEqual(["MZ", ""]);
});

test.skipIf(!installed("dh", "fakeroot"))("builds as a .deb with debhelper's autoconf build system", async () => {
  const parent = scratch();
  const dir = `${parent}/chime`;
  cpSync(copy(), dir, { recursive: true });
  await xe(dir, ["vendor"]);
  const maintainer = "The chime authors <chime@example.org>";
  write(dir, {
    "debian/control": `Source: chime\nMaintainer: ${maintainer}\nBuild-Depends: debhelper-compat (= 13)\n\nPackage: chime\nArchitecture: any\nDepends: \${shlibs:Depends}\nDescription: rings for mail\n`,
    "debian/changelog": `chime (1.0.0) unstable; urgency=low\n\n  * Packaged.\n\n -- ${maintainer}  Mon, 01 Jan 2024 00:00:00 +0000\n`,
    "debian/rules": "#!/usr/bin/make -f\n%:\n\tdh $@ --buildsystem=autoconf\n",
  });
  const log = await sh(dir, "dpkg-buildpackage -b -uc -d 2>&1");
  expect(log).toMatch(/-Werror=format-security[\s\S]*PASS: no lock is left/);
  expect(log).not.toContain("xe-configure: warning");
  expect(await sh(parent, "dpkg-deb -c chime_1.0.0_*.deb")).toContain("./usr/bin/chime");
});

test.skipIf(!installed("/usr/src/binutils", "xz", "autoconf"))(
  "libiberty configures as with its own script, builds and passes its tests",
  async () => {
    // Both scripts configure with their usual flags. Optimising the build would take most of the time, and prove no more.
    const env = { MAKEFLAGS: "CFLAGS=-O0" };
    expect(await sh(ROOT, "node examples/libiberty/prove.js --rounds=1", { env })).toContain(
      "make and make check pass.",
    );
  },
  600_000,
);

// Describes examples/chime, a small program that rings when a mailbox has mail.
import { complex, defineProject, keyword } from "xe-configure";

export default defineProject({
  name: "chime",
  version: { file: "examples/chime/version.sh" },
  options: {
    sound: complex({
      help: "Sound back ends.",
      components: { native: "auto", alsa: "auto", nas: "auto", esd: "no" },
    }),
    "mail-locking": keyword({
      help: "How to lock the mailbox. By default, the first that the system has.",
      values: ["lockf", "flock", "file"],
    }),
  },
  outputs: ["config.h", "Makefile:examples/chime/Makefile.in.hbs"],

  async configure(c) {
    // With no await, a check is asked now and answered together with its neighbours.
    c.systemExtensions();
    c.largeFiles();
    c.compilerFlag("-Wall");
    c.bigEndian();
    c.header("sys/file.h");
    c.searchLibraries("sin", ["m"]);

    const [lockf, flock] = await Promise.all([c.function("lockf"), c.function("flock")]);
    const locking = c.options["mail-locking"] ?? (lockf ? "lockf" : flock ? "flock" : "file");
    if (!{ lockf, flock, file: true }[locking]) c.die(`this system has no ${locking}; try --with-mail-locking=file`);
    c.define(`MAIL_LOCK_${locking.toUpperCase()}`);
    c.summary("Mail", `Mailbox locking: ${locking}`);

    const native = /^(mingw|windows)/.test(c.host.os) ? WINDOWS : OSS;
    for (const { name, label, header, includes = [], library, symbol, object, hint } of [native, ...BACK_ENDS]) {
      const detect = async (): Promise<boolean> =>
        (await c.header(header, { includes })) &&
        (library === undefined || (await c.library(library, symbol, { includes })));
      if (await c.feature(c.options.sound[name], label, detect, { section: "Sound", hint })) {
        c.define(`HAVE_${name.toUpperCase()}_SOUND`);
        c.addObjs(object ?? `${name}.o`);
      }
    }
  },
});

interface BackEnd {
  name: "native" | "alsa" | "nas" | "esd";
  label: string;
  header: string;
  /** What must be included before the header. */
  includes?: string[];
  library?: string;
  symbol?: string;
  /** By default, the name with `.o`. */
  object?: string;
  hint: string;
}

const OSS: BackEnd = {
  name: "native",
  label: "Native sound (OSS)",
  header: "sys/soundcard.h",
  hint: "on Debian, linux-libc-dev",
};

const WINDOWS: BackEnd = {
  name: "native",
  label: "Native sound (Windows)",
  header: "mmsystem.h",
  includes: ["windows.h"],
  library: "winmm",
  symbol: "waveOutOpen",
  object: "windows.o",
  hint: "the Windows SDK",
};

const BACK_ENDS: BackEnd[] = [
  {
    name: "alsa",
    label: "ALSA sound",
    header: "alsa/asoundlib.h",
    library: "asound",
    symbol: "snd_pcm_open",
    hint: "on Debian, libasound2-dev",
  },
  {
    name: "nas",
    label: "NAS sound",
    header: "audio/audiolib.h",
    library: "audio",
    symbol: "AuOpenServer",
    hint: "on Debian, libaudio-dev",
  },
  {
    name: "esd",
    label: "ESD sound",
    header: "esd.h",
    library: "esd",
    symbol: "esd_play_stream",
    hint: "the esound package",
  },
];

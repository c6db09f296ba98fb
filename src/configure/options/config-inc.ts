import { UserError } from "../../support/errors.ts";
import { nearest } from "../../support/nearest.ts";
import type { Options } from "./declare.ts";
import type { Environment } from "./environment.ts";
import { variableName } from "./names.ts";
import { readNmakeSettings, type Setting } from "./nmake.ts";
import type { Mention } from "./resolve.ts";

export interface ConfigInc {
  mentions: Mention[];
  prefix: string | undefined;
  /** The `X_DIR` settings. */
  directories: { path: string; place: string }[];
  warnings: string[];
}

interface Target {
  option: string;
  component?: string;
}

/** Every setting's name that reaches an option: `HAVE_PNG`, `HAVE_NATIVE_SOUND`, `MAIL_LOCKING`. */
function targetsOf(options: Options): Map<string, Target> {
  const targets = new Map<string, Target>();
  const add = (name: string, target: Target): void => {
    for (const verb of ["HAVE_", "USE_", ""]) {
      const key = verb + variableName(name).toUpperCase();
      if (!targets.has(key)) targets.set(key, target);
    }
  };
  for (const option of Object.keys(options)) add(option, { option });
  for (const [option, declared] of Object.entries(options)) {
    for (const component of declared.kind === "complex" ? Object.keys(declared.components) : []) {
      for (const name of [`${component}_${option}`, `${option}_${component}`, component])
        add(name, { option, component });
    }
  }
  return targets;
}

function isOn({ name, value, place }: Setting): boolean {
  if (value === "1" || value === "0") return value === "1";
  throw new UserError(`${name} is "${value}"`, { place, next: "Set it to 1 or 0.", usage: true });
}

/** Reads the settings file of an nmake build as options, a prefix and site directories. */
export function readConfigInc(path: string, options: Options, environment: Environment): ConfigInc {
  const settings = readNmakeSettings(path, environment).filter(({ value }) => value !== "");
  const targets = targetsOf(options);
  const result: ConfigInc = { mentions: [], prefix: undefined, directories: [], warnings: [] };
  const lists = new Map<string, string[]>();

  for (const setting of settings) {
    const { name, value, place } = setting;
    const target = targets.get(name.toUpperCase());
    const kind = options[target?.option ?? ""]?.kind;
    const directory = value.replaceAll("\\", "/");
    const typed = `${place}: ${name}=${value}`;
    if (name === "INSTALL_DIR") result.prefix = directory;
    else if (target && kind === "complex") {
      const list = lists.get(target.option) ?? [];
      if (target.component) list.push(isOn(setting) ? target.component : `no${target.component}`);
      else if (value !== "1") list.unshift(value === "0" ? "none" : value);
      lists.set(target.option, list);
      result.mentions.push({ name: target.option, value: list.join(","), typed });
    } else if (target) {
      const isSwitch = kind === "flag" || (name.startsWith("HAVE_") && /^[01]$/.test(value));
      result.mentions.push({ name: target.option, value: isSwitch ? (isOn(setting) ? "yes" : "no") : value, typed });
    } else if (name.endsWith("_DIR")) {
      const refused = settings.some((other) => other.name === `HAVE_${name.slice(0, -4)}` && other.value === "0");
      if (!refused) result.directories.push({ path: directory, place });
    } else if (!setting.referenced || name.startsWith("HAVE_")) {
      const meant = nearest(name, targets.keys());
      result.warnings.push(`${place}: ${name} matches no option${meant ? `; did you mean ${meant}?` : ""}`);
    }
  }
  return result;
}

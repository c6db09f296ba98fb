// The macros that describe the project, its options and its outputs, and that set macros and variables.
import { variableName } from "../options/names.ts";
import { constantOf, expressionOf, literal, partsOf } from "./expressions.ts";
import type { Call } from "./m4.ts";
import {
  CannotCarry,
  fixed,
  isEmptyAction,
  required,
  type Scene,
  type Translator,
  withActions,
  wordsIn,
} from "./macro.ts";

const FROM_THE_SHELL = "its value comes from shell code that was not carried over";

function init({ draft, call, m4 }: Scene): void {
  // With one argument, it is the old form that names a source file.
  if (call.args.length < 2) return;
  for (const [index, key] of ["name", "version", "bugReport", "tarname", "url"].entries()) {
    const value = m4.plain(call.args[index]);
    // A name in capitals is a macro that some other file defines.
    if (value === undefined || (key === "version" && /^[A-Za-z]\w*_\w+$/.test(value))) {
      draft.todo(
        "not carried",
        call.line,
        `the project's ${key} is computed; write it in above.`,
        call.args[index]?.text,
      );
    } else if (value) {
      draft.project[key] = value;
      m4.remember(`AC_PACKAGE_${key.toUpperCase()}`, value);
    }
  }
}

function outputs(areHeaders: boolean): Translator {
  return ({ draft, call, arg }) => {
    const specs = wordsIn(arg(0));
    const named = specs.filter((spec) => !/[$`]/.test(spec));
    if (draft.conditions > 0 && specs.length > 0) throw new CannotCarry("outputs cannot depend on a condition");
    for (const spec of named.filter((each) => !draft.outputs.includes(each))) {
      draft.outputs.push(spec);
      if (areHeaders) draft.headerTemplates.push(spec.split(":")[1] ?? `${spec}.in`);
    }
    if (named.length < specs.length)
      draft.todo("not carried", call.line, "outputs whose names come from the shell.", arg(0));
    if (!isEmptyAction(call.args[1])) {
      draft.todo(
        "not carried",
        call.line,
        "commands that run after an output is made. An output is executable if its precursor is.",
        call.args[1]?.text,
      );
    }
  };
}

function option(verb: "with" | "enable"): Translator {
  return ({ draft, call, arg, m4, block }) => {
    const name = fixed(arg(0));
    if (!/^\w[\w.+-]*$/.test(name)) throw new CannotCarry("its name is no option's");
    const variable = `${verb}_${variableName(name)}`;
    if ([...draft.options.keys()].some((known) => variableName(known) === variableName(name)))
      throw new CannotCarry("--with-X and --enable-X are one option here");
    const helpString = ({ name: macro, args }: Call): string =>
      /^A[CS]_HELP_STRING$/.test(macro) ? `${m4.plain(args[0])}  ${m4.plain(args[1], () => "")}` : "";
    const [, term = "", help = ""] = /^(--\S+)?\s*([\s\S]*)/.exec(m4.plain(call.args[1], helpString) ?? "") ?? [];

    // The usual pair of actions only copies the value to a variable, or gives that variable a default.
    const [, , given, notGiven] = call.args;
    const [, target, fallback] = /^(\w+)=['"]?([\w./-]*)['"]?;?$/.exec(notGiven?.text.trim() ?? "") ?? [];
    const copies =
      new RegExp(`^${target}="?\\$\\{?${verb}val\\}?"?;?$`).test(given?.text.trim() ?? "") ||
      (isEmptyAction(given) && target === variable);
    const takesText = term.includes("=") || (copies && !/^(yes|no)?$/.test(fallback ?? ""));
    const defaultText = copies && fallback ? `, default: ${literal(fallback)}` : "";
    draft.options.set(
      name,
      `${takesText ? "text" : "flag"}({ help: ${literal(help.replace(/\s+/g, " "))}${defaultText} })`,
    );
    draft.assigned(variable);
    const value = `c.get(${literal(variable)})`;
    if (copies && target) {
      if (target !== variable) draft.code(`c.set(${literal(target)}, ${value});`);
      draft.assigned(target);
    } else if (!isEmptyAction(given) || !isEmptyAction(notGiven)) {
      draft.code(`if (${value} ${isEmptyAction(given) ? "===" : "!=="} "") {`);
      draft.aliases.set(`${verb}val`, value);
      draft.indented(() => block(isEmptyAction(given) ? notGiven : given));
      draft.aliases.delete(`${verb}val`);
      if (!isEmptyAction(given) && !isEmptyAction(notGiven)) {
        draft.code("} else {");
        draft.indented(() => block(notGiven));
      }
      draft.code("}");
    }
  };
}

function define(expands: boolean): Translator {
  return ({ draft, call, arg }) => {
    const name = arg(0);
    if (!/^[A-Za-z_]\w*(\([\w\s,]*\))?$/.test(name)) throw new CannotCarry("its macro's name comes from the shell");
    const text = call.args.length < 2 ? "1" : arg(1).replace(/\\?\n\s*/g, " ");
    const quoted = /^"([^"\\]*)"$/.exec(text)?.[1];
    const parts = expands ? partsOf(quoted ?? text, { quotesAreText: true }) : [quoted ?? text];
    const value = required(expressionOf(parts, draft.lookup), FROM_THE_SHELL);
    const number = /^(0|[1-9]\d{0,14})$/.test(text) ? text : undefined;
    draft.macros.add(name.replace(/\(.*/, ""));
    if (quoted !== undefined) draft.code(`c.defineString(${literal(name)}, ${value});`);
    else draft.code(`c.define(${literal(name)}${number === "1" ? "" : `, ${number ?? value}`});`);
  };
}

function substitute({ draft, call, arg }: Scene): void {
  const name = arg(0);
  if (!/^[A-Za-z_]\w*$/.test(name)) throw new CannotCarry("its variable's name comes from the shell");
  if (call.name === "AC_SUBST" && arg(1) !== "") {
    draft.code(`c.set(${literal(name)}, ${required(expressionOf(partsOf(arg(1)), draft.lookup), FROM_THE_SHELL)});`);
    draft.assigned(name);
    return;
  }
  draft.substituted.set(name, call.line);
  if (call.name === "AC_ARG_VAR" && !draft.isAlwaysSet(name)) {
    draft.code(`c.set(${literal(name)}, c.given(${literal(name)}) ?? "");`);
    draft.assigned(name);
  }
}

function message(method: string): Translator {
  return ({ draft, call, m4 }) => {
    const text = (m4.plain(call.args[0], ({ source }) => source) ?? "").replace(/\s+/g, " ");
    const parts = partsOf(text, { quotesAreText: true });
    draft.code(`c.${method}(${expressionOf(parts, draft.lookup) ?? literal(constantOf(parts) ?? text)});`);
  };
}

function language(change: "push" | "set"): Translator {
  return ({ draft, arg }) => {
    if (arg(0) !== "C" && arg(0) !== "C++") throw new CannotCarry("checks are in C or C++");
    if (change === "set") draft.languages.pop();
    draft.languages.push(arg(0) === "C" ? "c" : "c++");
  };
}

export const PROJECT_MACROS: Readonly<Record<string, Translator>> = {
  AC_INIT: init,
  AC_CONFIG_HEADERS: outputs(true),
  AC_CONFIG_HEADER: outputs(true),
  AM_CONFIG_HEADER: outputs(true),
  AC_CONFIG_FILES: outputs(false),
  AC_OUTPUT: outputs(false),
  AC_ARG_WITH: option("with"),
  AC_ARG_ENABLE: option("enable"),
  AC_DEFINE: define(false),
  AC_DEFINE_UNQUOTED: define(true),
  AC_SUBST: substitute,
  AC_ARG_VAR: substitute,
  AC_MSG_ERROR: message("die"),
  AC_MSG_FAILURE: message("die"),
  AC_MSG_WARN: message("warn"),
  AC_MSG_NOTICE: ({ draft, call }) =>
    draft.comment(`Autoconf's script said here: ${call.args[0]?.text.replace(/\s+/g, " ").trim()}`),
  AC_LIBOBJ: ({ draft, arg }) => draft.extend("append", "LIBOBJS", [literal(`${fixed(arg(0))}.o`)]),
  AC_CACHE_CHECK: ({ call, block }) => block(call.args[2]),
  AC_CACHE_VAL: ({ call, block }) => block(call.args[1]),
  AC_LANG: language("set"),
  AC_LANG_PUSH: language("push"),
  AC_LANG_POP: ({ draft }) => void (draft.languages.length > 1 && draft.languages.pop()),
  AC_C_BIGENDIAN(scene) {
    const [big, little] = scene.call.args;
    scene.draft.macros.add("WORDS_BIGENDIAN").add("AC_APPLE_UNIVERSAL_BUILD");
    withActions(scene, isEmptyAction(big) ? "c.bigEndian()" : "c.bigEndian({ define: false })", big, little);
  },
  AC_HEADER_ASSERT({ draft }) {
    draft.options.set("assert", 'flag({ help: "Check assertions." })');
    draft.macros.add("NDEBUG");
    draft.code('if (c.options.assert === "no") c.define("NDEBUG");');
  },
  AM_INIT_AUTOMAKE({ draft, call }) {
    draft.todo(
      "not carried",
      call.line,
      "Automake is not supported: the Makefile.in that it writes needs variables that nothing sets here.",
    );
    for (const name of call.args[0]?.text.includes("no-define") ? [] : ["PACKAGE", "VERSION"]) {
      draft.macros.add(name);
      draft.code(`c.defineString("${name}", c.get("${name}"));`);
    }
  },
};

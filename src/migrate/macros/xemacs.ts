// XEmacs's own macros, which our option kinds and calls were modelled on.
import { listed, type Macro, type Macros, quoted, type Use } from "./macro.ts";
import { optionActions } from "./options.ts";

function own(macro: Macro): Macro {
  return { isThirdParty: true, definer: "m4_define", ...macro };
}

/** An option that `--with` and `--enable` both reach. `reading` is for a value that the script has changed by now. */
function merged([name = "", , given = "", otherwise = ""]: readonly string[], use: Use, reading = ""): string {
  const part = name.replaceAll("-", "_");
  const again = use.mentionsEarlier(`with_${part}`) ? `enable_${part}=$with_${part}\n${reading}\n` : "";
  return optionActions(`with_${part}`, ["withval", "enableval"], again + given, otherwise, use);
}

/** A call that is given the words of an `echo`, with a space between them. */
function stopping(callee: string): Macro {
  return own({
    args: 1,
    expand([words = ""], use) {
      const isOneString = /^"([^"\\]|\\[\s\S])*"$/.test(words);
      if (isOneString) return use.call({ callee, args: [quoted(words.slice(1, -1))], gives: "nothing" });
      return use.call({ callee: (list) => `${callee}(${list}.join(" "))`, args: [listed(words)], gives: "nothing" });
    },
  });
}

export const XEMACS: Macros = {
  XE_HELP_SUBSECTION: own({
    args: 1,
    expand([heading], { declarations }) {
      declarations.section = heading;
      return "";
    },
  }),
  XE_MERGED_ARG: own({
    args: 4,
    actions: [3, 4],
    expand(args, use) {
      const [name = "", help = ""] = args;
      use.declarations.option(name.replace(/=.*/, ""), help);
      return merged(args, use);
    },
  }),
  XE_KEYWORD_ARG: own({
    args: 5,
    actions: [3, 4],
    expand(args, use) {
      const [name = "", help = "", , , values = ""] = args;
      use.declarations.option(name, help, { kind: "keyword", spec: { values: values.split(/\s*,\s*/) } });
      return merged(args, use);
    },
  }),
  XE_COMPLEX_ARG: own({
    args: 5,
    actions: [3, 4],
    expand(args, use) {
      const [name = "", help = "", , , list = ""] = args;
      const pairs = [...list.matchAll(/([\w-]+)\s*,\s*(yes|no|""|)/g)];
      const components = Object.fromEntries(
        pairs.map(([, component, want]) => [component, /\w/.test(want ?? "") ? want : "auto"]),
      );
      use.declarations.option(name, help, { kind: "complex", spec: { components } });
      return merged(args, use, use.call({ callee: "sh.readComponents", args: [name], gives: "nothing" }));
    },
  }),
  XE_APPEND: own({ args: ["[$1]", "[$2]"], expand: ([words, name]) => `${name}="$${name} ${words}"` }),
  XE_PREPEND: own({ args: ["[$1]", "[$2]"], expand: ([words, name]) => `${name}="${words} $${name}"` }),
  XE_ADD_OBJS: own({
    args: ["[$1]"],
    expand: ([files = ""], use) => use.call({ callee: "c.addObjs", args: [quoted(files)], gives: "nothing" }),
  }),
  XE_SPACE: own({
    args: 2,
    expand: ([name = "", words = ""], use) =>
      use.call({ callee: (list) => `v.${name} = ${list}.join(" ")`, args: [listed(words)], gives: "nothing" }),
  }),
  PRINT_VAR: own({
    args: 1,
    expand: ([names = ""], use) => use.call({ callee: "c.print", args: names.split(/\s+/), gives: "nothing" }),
  }),
  XE_DIE: stopping("c.die"),
  USAGE_ERROR: stopping("c.usageError"),
};

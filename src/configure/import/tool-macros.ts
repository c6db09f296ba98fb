// The macros that look for programs and for pkg-config's packages.
import { expressionOf, list, literal, partsOf } from "./expressions.ts";
import { CannotCarry, fixed, optionsText, required, type Scene, type Translator, withActions } from "./macro.ts";

function shellValue({ arg, draft }: Scene, index: number, quotesAreText = false): string {
  return required(
    expressionOf(partsOf(arg(index), { quotesAreText }), draft.lookup),
    "its argument comes from the shell",
  );
}

function variableOf({ arg }: Scene): string {
  if (!/^[A-Za-z_]\w*$/.test(arg(0))) throw new CannotCarry("its variable's name comes from the shell");
  return arg(0);
}

/** `valueAt` is the argument that the variable gets in place of the path. */
function program({ forHost = false, valueAt = -1 } = {}): Translator {
  return (scene) => {
    const { draft, arg } = scene;
    const variable = variableOf(scene);
    const fallbackAt = valueAt < 0 ? 2 : 3;
    if (arg(fallbackAt + 1) !== "" && arg(fallbackAt + 1) !== "$PATH")
      throw new CannotCarry("it searches a path of its own");
    const names = (fixed(arg(1)).match(/'[^']*'|"[^"]*"|[^\s\\]+/g) ?? []).map((name) => name.replace(/['"]/g, ""));
    const fallback = arg(fallbackAt) === "" ? undefined : shellValue(scene, fallbackAt);
    const check = `c.program(${literal(variable)}, ${list(names)}${optionsText({ forHost: forHost ? "true" : undefined, fallback })})`;
    const value = valueAt < 0 || arg(valueAt) === arg(1) ? undefined : shellValue(scene, valueAt);
    draft.code(value === undefined ? `${check};` : `if (await ${check}) c.set(${literal(variable)}, ${value});`);
    draft.assigned(variable);
  };
}

export const TOOL_MACROS: Readonly<Record<string, Translator>> = {
  AC_CHECK_PROG: program({ valueAt: 2 }),
  AC_CHECK_PROGS: program(),
  AC_PATH_PROG: program(),
  AC_PATH_PROGS: program(),
  AC_CHECK_TOOL: program({ forHost: true }),
  AC_CHECK_TOOLS: program({ forHost: true }),
  AC_PATH_TOOL: program({ forHost: true }),
  PKG_CHECK_MODULES(scene) {
    const { draft, call } = scene;
    const [variable, modules] = [variableOf(scene), shellValue(scene, 1, true)];
    const check = `c.package(${modules}, { variable: ${literal(variable)}, define: false })`;
    const [, , found, missing] = call.args;
    for (const suffix of ["CFLAGS", "LIBS"]) draft.assigned(`${variable}_${suffix}`);
    const stop = {
      text: `AC_MSG_ERROR([[the package ${scene.arg(1)} was not found; install it, or set PKG_CONFIG_PATH]])`,
      line: call.line,
    };
    withActions(scene, check, found, missing?.text.trim() ? missing : stop);
  },
};

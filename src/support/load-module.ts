import { createRequire } from "node:module";
import { dirname, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { runInThisContext } from "node:vm";
import { transform } from "sucrase";
import { errorCode, errorMessage, Interrupted, UserError } from "./errors.ts";
import { isFile } from "./files.ts";
import { readText } from "./text.ts";

type Exports = Record<string, unknown>;

/**
 * Loads a user's TypeScript file and those it imports, with no `package.json` or `node_modules`:
 * `"xe-configure"` resolves to the running library. Lines keep their numbers. Only the first file
 * may use top-level `await`.
 */
export class ModuleLoader {
  private readonly modules = new Map<string, { exports: Exports }>();
  private readonly library: Exports;

  constructor(library: object) {
    this.library = { __esModule: true, ...library };
  }

  /** Every file that was loaded, as absolute paths. */
  get files(): string[] {
    return [...this.modules.keys()];
  }

  /** The default export of the file. */
  async loadDefault(path: string): Promise<unknown> {
    const file = resolve(path);
    try {
      await this.evaluate(file, "async ");
    } catch (error) {
      throw this.blame(error, file);
    }
    return this.modules.get(file)?.exports.default;
  }

  /** The innermost `file:line` of a stack trace that lies in a loaded file. */
  placeIn(stack: string | undefined): string | undefined {
    for (const frame of stack?.split("\n") ?? []) {
      for (const file of this.modules.keys()) {
        const at = frame.indexOf(`${file}:`);
        if (at >= 0) return placeOf(file, Number.parseInt(frame.slice(at + file.length + 1), 10));
      }
    }
    return undefined;
  }

  /** Turns what the user's code threw into a message with its file and line. */
  blame(error: unknown, fallback?: string): unknown {
    if (error instanceof Interrupted) return error;
    const place = error instanceof Error ? this.placeIn(error.stack) : undefined;
    if (error instanceof UserError) {
      if (!error.details.usage) error.details.place ??= place;
      return error;
    }
    if (error instanceof Error && place === undefined && fallback === undefined) return error;
    return new UserError(error instanceof Error ? `${error.name}: ${error.message}` : `thrown: ${String(error)}`, {
      place: place ?? (fallback && placeOf(fallback)),
      next: "Correct it and run the command again.",
    });
  }

  private evaluate(file: string, kind: "async " | ""): unknown {
    const module = { exports: {} };
    this.modules.set(file, module);
    if (file.endsWith(".json")) {
      module.exports = JSON.parse(readText(file));
      return undefined;
    }
    const wrapped = `(${kind}function (module, exports, require, import_meta) {${toCommonJs(file)}\n})`;
    const meta = { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) };
    const require = (specifier: string): unknown => this.require(specifier, file);
    return runInThisContext(wrapped, { filename: file })(module, module.exports, require, meta);
  }

  private require(specifier: string, importer: string): unknown {
    if (specifier === "xe-configure") return this.library;
    const base = resolve(dirname(importer), specifier);
    const candidates = [base, base.replace(/\.(m?)js$/, ".$1ts"), `${base}.ts`, `${base}.js`, `${base}/index.ts`];
    const file = /^\.{0,2}\//.test(specifier) ? candidates.find(isFile) : undefined;
    if (file !== undefined) {
      if (!this.modules.has(file)) this.evaluate(file, "");
      return this.modules.get(file)?.exports;
    }
    try {
      return createRequire(importer)(specifier);
    } catch (error) {
      if (errorCode(error) !== "MODULE_NOT_FOUND") throw error;
      throw new UserError(`cannot find "${specifier}" to import`, {
        next: "Correct the name, or install the package.",
      });
    }
  }
}

function placeOf(file: string, line?: number): string {
  const near = relative(".", file);
  return `${near.startsWith("../../") ? file : near}${line ? `:${line}` : ""}`;
}

function toCommonJs(file: string): string {
  const source = readText(file).replace(/^#!/, "//");
  try {
    const { code } = transform(source, { transforms: ["typescript", "imports"], disableESTransforms: true });
    return code.replace(/\bimport\.meta\b(?=\.(?:url|dirname|filename)\b)/g, "import_meta");
  } catch (error) {
    const line = (error as { loc?: { line: number } }).loc?.line;
    throw new UserError(`syntax error: ${errorMessage(error).replace(/ \(\d+:\d+\)$/, "")}`, {
      place: placeOf(file, line),
      next: line ? source.split("\n")[line - 1]?.trim().slice(0, 200) : undefined,
    });
  }
}

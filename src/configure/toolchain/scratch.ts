import { rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileError } from "../../support/errors.ts";
import { listDirectory, makeDirectory, removeAbandonedStaging, stagingPath } from "../../support/files.ts";

/**
 * The folder for the programs of checks. It is in the build directory because /tmp may forbid
 * running programs, and so that the next run finds and removes one that a killed run left.
 */
export class Scratch {
  readonly path = stagingPath("checks");
  private count = 0;
  private readonly litter: ((name: string) => boolean)[] = [];
  private readonly before: ReadonlySet<string>;

  constructor() {
    removeAbandonedStaging(".");
    makeDirectory(this.path);
    this.before = new Set(listDirectory("."));
  }

  /** A new path in the folder, relative to the build directory. */
  name(stem: string): string {
    return join(this.path, `${stem}${++this.count}`);
  }

  write(path: string, content: string | Uint8Array): string {
    if (dirname(path) !== this.path) makeDirectory(dirname(path));
    try {
      writeFileSync(path, content);
    } catch (error) {
      throw fileError(error, "write", path);
    }
    return path;
  }

  /** Files with such names that appear in the build directory itself are removed with the folder. */
  alsoRemove(isLitter: (name: string) => boolean): void {
    this.litter.push(isLitter);
  }

  remove(): void {
    for (const name of listDirectory("."))
      if (!this.before.has(name) && this.litter.some((isLitter) => isLitter(name)))
        rmSync(name, { recursive: true, force: true });
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
  }
}

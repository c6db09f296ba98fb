import { posix } from "node:path";
import { isFile } from "../../support/files.ts";
import { detached } from "../logs/lines.ts";

const QUOTED = String.raw`[\x60'‘„»«"]\s?(.+?)\s?['’“«»"]`;
const CHANGE = new RegExp(
  String.raw`^\S*(?:make|ninja)\S*\s?: (?:(Entering directory|on entre dans le répertoire|Verzeichnis)|Leaving directory|on quitte le répertoire)\s${QUOTED}( wird verlassen| wird betreten)?$`,
);
const MAX_DIRECTORIES = 1000;

export const DIRECTORY_TRIGGERS = ["Entering directory", "Leaving directory", ": Verzeichnis", "pertoire"];

/** Follows make in and out of directories, to tell which file a message means. */
export class Directories {
  private readonly active: string[] = [];
  private readonly root: string;
  private readonly seen: Set<string>;
  private readonly resolved = new Map<string, string>();

  /** Paths under `root` are given relative to it. Each directory that is entered is added to `seen`. */
  constructor(root: string, seen: Set<string>) {
    this.root = `${root.replaceAll("\\", "/").replace(/\/$/, "")}/`;
    this.seen = seen;
  }

  /** Whether the line was a change of directory. */
  follow(line: string): boolean {
    const [, entering, name, german] = CHANGE.exec(line) ?? [];
    if (name === undefined) return false;
    const directory = detached(name.replaceAll("\\", "/"));
    this.resolved.clear();
    if (entering && german !== " wird verlassen") {
      if (this.active.push(directory) > MAX_DIRECTORIES) this.active.shift();
      if (this.seen.size < MAX_DIRECTORIES) this.seen.add(this.shorten(directory));
    } else if (this.active.includes(directory)) this.active.splice(this.active.lastIndexOf(directory), 1);
    return true;
  }

  resolve(file: string): string {
    let path = this.resolved.get(file);
    if (path === undefined) {
      if (this.resolved.size >= MAX_DIRECTORIES) this.resolved.clear();
      path = detached(this.locate(file));
      this.resolved.set(detached(file), path);
    }
    return path;
  }

  private locate(file: string): string {
    if (/^[<{]|\\/.test(file)) return file;
    if (/^(?:[A-Za-z]:)?\//.test(file) || this.active.length === 0) return this.shorten(posix.normalize(file));
    // Under make -j several directories are active at once, and the last one entered is only a guess.
    const candidates = this.active.slice(-16).map((directory) => posix.join(directory, file));
    return this.shorten((candidates.length > 1 && candidates.findLast(isFile)) || (candidates.at(-1) as string));
  }

  private shorten(path: string): string {
    return path.startsWith(this.root) && this.root !== "/" ? path.slice(this.root.length) : path;
  }
}

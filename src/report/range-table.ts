import { UserError } from "../support/errors.ts";
import { type Datum, printDatum, readStructure } from "./lisp.ts";

interface Range<T> {
  readonly first: number;
  readonly last: number;
  readonly value: T;
}

/**
 * Maps ranges of integers to values. Both ends belong to a range, ranges never overlap, and
 * neighbours with the same value become one. A look-up takes logarithmic time.
 *
 * @example
 * const table = new RangeTable<string>().put(1, 5, "low");
 */
export class RangeTable<T = unknown> {
  #ranges: Range<T>[] = [];

  /**
   * Reads what `toString` prints. Symbols become strings, `t` and `nil` booleans, and lists arrays.
   *
   * @example
   * const table = RangeTable.parse("#s(range-table data ((1 5) low))");
   */
  static parse(text: string): RangeTable {
    const fields = readStructure(text, "range-table", ["type", "data"]);
    const type = /^start-(open|closed)-end-(open|closed)$/.exec(
      String(fields.get("type") ?? "start-closed-end-closed"),
    );
    if (!type) throw unreadable("its type is not one like start-closed-end-open");
    const data = fields.get("data") || [];
    if (!Array.isArray(data) || data.length % 2) throw unreadable("its data is not a list of ranges and values");
    const table = new RangeTable();
    for (let index = 0; index < data.length; index += 2) {
      const range = data[index] as Datum;
      const [first, last, ...rest] = Array.isArray(range) ? range : [range, range];
      if (typeof first !== "number" || typeof last !== "number" || rest.length > 0) {
        throw unreadable(`${printDatum(range)} is neither an integer nor a pair of them`);
      }
      checkRange(first, last);
      const [skipFirst, skipLast] = type.slice(1).map((end) => Number(Array.isArray(range) && end === "open"));
      const [from, to] = [first + (skipFirst ?? 0), last - (skipLast ?? 0)];
      if (from <= to) table.put(from, to, data[index + 1]);
    }
    return table;
  }

  /** The number of ranges. */
  get size(): number {
    return this.#ranges.length;
  }

  /**
   * The value at a position, or undefined where no range holds it.
   *
   * @example
   * table.get(3); // "low"
   */
  get(position: number): T | undefined;
  /**
   * The value at a position, or `otherwise` where no range holds it.
   *
   * @example
   * table.get(9, "none"); // "none"
   */
  get<D>(position: number, otherwise: D): T | D;
  get(position: number, otherwise?: unknown): unknown {
    const range = this.#ranges[this.#indexReaching(position)];
    return range && range.first <= position ? range.value : otherwise;
  }

  /**
   * Gives every position from `first` to `last` the value, whatever it had.
   *
   * @example
   * table.put(1, 5, "low").put(6, 9, "high");
   */
  put(first: number, last: number, value: T): this {
    this.remove(first, last);
    const index = this.#indexReaching(first);
    const [before, after] = [this.#ranges[index - 1], this.#ranges[index]];
    const left = before?.last === first - 1 && Object.is(before.value, value) ? before : undefined;
    const right = after?.first === last + 1 && Object.is(after.value, value) ? after : undefined;
    const joined = { first: left?.first ?? first, last: right?.last ?? last, value };
    this.#ranges.splice(left ? index - 1 : index, (left ? 1 : 0) + (right ? 1 : 0), joined);
    return this;
  }

  /**
   * Leaves the positions from `first` to `last` without a value.
   *
   * @example
   * table.remove(2, 3);
   */
  remove(first: number, last: number): this {
    checkRange(first, last);
    const [from, to] = [this.#indexReaching(first), this.#indexReaching(last + 1)];
    const [head, tail] = [this.#ranges[from], this.#ranges[to]];
    if (tail && tail.first <= last) this.#ranges[to] = { ...tail, first: last + 1 };
    this.#ranges.splice(from, to - from, ...(head && head.first < first ? [{ ...head, last: first - 1 }] : []));
    return this;
  }

  /**
   * Removes every range.
   *
   * @example
   * table.clear().size; // 0
   */
  clear(): this {
    this.#ranges = [];
    return this;
  }

  /**
   * An independent table with the same ranges. The values themselves are shared.
   *
   * @example
   * const shorter = table.copy().remove(1, 2);
   */
  copy(): RangeTable<T> {
    const table = new RangeTable<T>();
    table.#ranges = [...this.#ranges];
    return table;
  }

  /**
   * Calls `visit` for each range in ascending order, and gives the results. It may change the table.
   *
   * @example
   * const lengths = table.map((first, last) => last - first + 1);
   */
  map<R>(visit: (first: number, last: number, value: T) => R): R[] {
    return [...this.#ranges].map(({ first, last, value }) => visit(first, last, value));
  }

  /**
   * The table in the Lisp form that XEmacs prints.
   *
   * @example
   * table.toString(); // "#s(range-table data ((1 5) low))"
   */
  toString(): string {
    const data = this.map((first, last, value) => [first === last ? first : [first, last], value]);
    return `#s(range-table data ${printDatum(data.flat())})`;
  }

  /** The index of the first range that ends at or after a position. */
  #indexReaching(position: number): number {
    let [low, high] = [0, this.#ranges.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#ranges[middle] as Range<T>).last < position) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

function checkRange(first: number, last: number): void {
  if (Number.isSafeInteger(first) && Number.isSafeInteger(last) && first <= last) return;
  throw new RangeError(`(${first} ${last}) is no range: give two integers, the smaller one first`);
}

function unreadable(cause: string): UserError {
  return new UserError(`cannot read the range table: ${cause}`);
}

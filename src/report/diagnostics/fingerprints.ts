/** Hashing touches all the pages of a table almost at once, so a small one is filled before the large one is made. */
const TABLE_SLOTS = [2 ** 19, 7 * 2 ** 19];
const MAX_LOAD = 0.75;

/** A set of strings that remembers over 50 bits of each, in 16 MB. Once it is full, all that it lacks counts as new. */
export class Fingerprints {
  private readonly tables: Int32Array[] = [];
  /** How many more the last table takes. */
  private room = 0;

  /** Says whether the text is new. */
  add(text: string): boolean {
    let place = 0x11c9dc5;
    let mark = 0x1b873593;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      place = Math.imul(place ^ code, 0x01000193);
      mark = Math.imul(mark + code, 0x85ebca6b) ^ (mark >>> 15);
    }
    place = Math.imul(place ^ (place >>> 16), 0x9e3779b1) >>> 2;
    mark ||= 1;
    for (const table of this.tables) if (table[slotOf(table, place, mark)] === mark) return false;
    const table = this.room > 0 ? this.tables.at(-1) : this.addTable();
    if (!table) return true;
    table[slotOf(table, place, mark)] = mark;
    this.room--;
    return true;
  }

  private addTable(): Int32Array | undefined {
    const slots = TABLE_SLOTS[this.tables.length];
    if (slots === undefined) return undefined;
    this.room = slots * MAX_LOAD;
    this.tables.push(new Int32Array(slots));
    return this.tables.at(-1);
  }
}

/** The slot that holds a mark, or else the free one in which it belongs. */
function slotOf(table: Int32Array, place: number, mark: number): number {
  let slot = place % table.length;
  while (table[slot] !== 0 && table[slot] !== mark) slot = slot + 1 === table.length ? 0 : slot + 1;
  return slot;
}

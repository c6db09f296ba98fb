/**
 * Finds the *needles* of a regular expression: a few short strings, one of which every match must hold. One scan can
 * then look for the needles of all patterns, and a pattern is tried only where one of its own stands.
 *
 * The expression's tree is read from each element in turn, spelling out what a match can start with there, until the
 * strings are long enough or too many. The best such place wins, and all that can come before it is the *lead*. A plan
 * may name places where there is no match, but never leaves one out: what is not understood gives no needles, and then
 * the pattern is tried everywhere.
 */
import { type AST, RegExpParser } from "@eslint-community/regexpp";
import { fold, MIN_NEEDLE } from "./scanner.ts";

/** What the structure of a regular expression tells about where it can match. */
export interface SearchPlan {
  /** Every match holds one of these folded strings. With none, the expression has to be tried everywhere. */
  needles: string[];
  /** How many characters of a match can come before its needle. */
  lead: number;
  /** Which ASCII characters those can be. Any other is taken to be possible. */
  leadCharacters: Uint8Array;
  /** Where this matches and the whole does not, the whole matches nowhere later on that line. */
  head: RegExp | undefined;
  /** It can pass over any number of lines before it knows whether it matches. */
  looksFar: boolean;
}

type Atom = AST.Character | AST.CharacterClass | AST.CharacterSet;

/** Some strings, one of which every match starts with; `open` ones end where the pattern read so far does. */
interface Prefixes {
  open: string[];
  closed: string[];
}

interface Choice {
  needles: string[];
  before: AST.Element[];
}

const MAX_NEEDLE = 12;
const GOOD_SCORE = 5;
const MAX_NEEDLES = 100;
const MAX_CLASS = 32;
const ASCII = String.fromCharCode(...Array(128).keys());
const ANYTHING = "[^]";
/** A class such as `\s` is tried on all 65,536 characters, and the default patterns have it a dozen times. */
const knownMembers = new Map<string, string[] | undefined>();

export function planSearch(regex: RegExp): SearchPlan {
  const flags = regex.ignoreCase ? "i" : "";
  // Unicode mode folds case differently, and a newer engine knows flags that change inside a pattern.
  const isPlain = !/[uvs]/.test(regex.flags) && !/\(\?[ims-]+:/.test(regex.source);
  if (!isPlain) return { needles: [], lead: 0, leadCharacters: new Uint8Array(128), head: undefined, looksFar: true };

  const { alternatives } = new RegExpParser().parsePattern(regex.source);
  const choices = alternatives.flatMap(({ elements }) => choose(elements, flags));
  const leads = choices.map((choice) => choice?.before ?? []);
  const leadCharacters = new Uint8Array(128);
  if (leads.some((elements) => elements.length > 0)) {
    for (const { index } of ASCII.matchAll(charactersOf(leads.flat(), `g${flags}`))) leadCharacters[index] = 1;
  }
  return {
    needles: choices.includes(undefined) ? [] : choices.flatMap((choice) => choice?.needles ?? []),
    lead: Math.max(...leads.map(longest)),
    leadCharacters,
    head: alternatives.length === 1 ? headOf(alternatives[0]?.elements ?? [], flags) : undefined,
    looksFar: alternatives.some(({ elements }) => looksFar(elements, flags)),
  };
}

/** The best needles for a sequence: long ones with little before them, then few, then early. */
function choose(elements: AST.Element[], flags: string): (Choice | undefined)[] {
  const [only] = elements;
  if (elements.length === 1 && only && isGroup(only)) {
    return only.alternatives.flatMap((alternative) => choose(alternative.elements, flags));
  }
  let best: Choice | undefined;
  let bestScore = 0;
  for (let index = 0; index < elements.length; index++) {
    // The scanner starts each text with a newline, so a leading ^ is as good as a character.
    const isAnchored = index === 0 && only?.type === "Assertion" && only.kind === "start";
    const { open, closed } = extend({ open: [isAnchored ? "\n" : ""], closed: [] }, elements.slice(index), flags);
    const all = [...new Set([...open, ...closed])];
    if (all.some((needle) => needle.length < MIN_NEEDLE)) continue;
    const needles = all.filter((needle) => !all.some((other) => other !== needle && needle.startsWith(other)));
    const before = elements.slice(0, index);
    const shortest = Math.min(...needles.map((needle) => needle.length));
    const score = shortest + 1 / (needles.length + 1) - (Number.isFinite(longest(before)) ? 0 : 2);
    if (score <= bestScore) continue;
    [best, bestScore] = [{ needles, before }, score];
    if (score > GOOD_SCORE) break;
  }
  return [best];
}

function extend(start: Prefixes, elements: readonly AST.Element[], flags: string): Prefixes {
  let { open, closed } = start;
  for (const element of elements) {
    if (open.length === 0) break;
    // Most of a pattern is plain text, and every start plans some forty patterns.
    const [only = ""] = open;
    if (open.length === 1 && only.length + 1 < MAX_NEEDLE && element.type === "Character" && element.value < 128) {
      open = [only + fold(String.fromCharCode(element.value))];
      continue;
    }
    const next = follow(open, element, flags);
    if (next.open.length + next.closed.length > MAX_NEEDLES) return { open: [], closed: [...closed, ...open] };
    closed = [...closed, ...next.closed, ...next.open.filter((prefix) => prefix.length >= MAX_NEEDLE)];
    open = next.open.filter((prefix) => prefix.length < MAX_NEEDLE);
  }
  return { open, closed };
}

function follow(open: string[], element: AST.Element, flags: string): Prefixes {
  const stop = { open: [], closed: open };
  if (element.type === "Assertion") return { open, closed: [] };
  if (isGroup(element)) {
    const branches = element.alternatives.map(({ elements }) => extend({ open, closed: [] }, elements, flags));
    return { open: branches.flatMap((branch) => branch.open), closed: branches.flatMap((branch) => branch.closed) };
  }
  if (element.type === "Quantifier") {
    const once = follow(open, element.element, flags);
    const skipped = element.min === 0 ? open : [];
    if (element.max <= 1) return { open: [...skipped, ...once.open], closed: once.closed };
    return { open: skipped, closed: [...once.open, ...once.closed] };
  }
  const members = isAtom(element) ? membersOf(element, flags) : undefined;
  // A class is worth spelling out only to make a needle long enough.
  if (!members || (members.length > 1 && open.every((prefix) => prefix.length >= MIN_NEEDLE))) return stop;
  return { open: open.flatMap((prefix) => members.map((member) => prefix + member)), closed: [] };
}

/** The folded characters that an atom matches, unless they are many. */
function membersOf(atom: Atom, flags: string): string[] | undefined {
  if (atom.type === "Character") return atom.value < 128 ? [fold(String.fromCharCode(atom.value))] : undefined;
  const key = `${flags}/${atom.raw}`;
  if (!knownMembers.has(key)) knownMembers.set(key, listMembers(atom, flags));
  return knownMembers.get(key);
}

function listMembers(atom: Atom, flags: string): string[] | undefined {
  const members = new Set<string>();
  const matcher = new RegExp(atom.raw, `g${flags}`);
  if ((ASCII.match(matcher)?.length ?? 0) > MAX_CLASS) return undefined;
  const isAsciiOnly = !/[^\0-~]|\\[sSWDux0-7]|^\[\^/.test(atom.raw);
  for (const [character] of (isAsciiOnly ? ASCII : everyCharacter()).matchAll(matcher)) {
    if (members.add(fold(character)).size > MAX_CLASS) return undefined;
  }
  return [...members];
}

function everyCharacter(): string {
  const units = new Uint16Array(2 ** 16);
  for (let unit = 0; unit < units.length; unit++) units[unit] = unit;
  return Buffer.from(units.buffer).toString("utf16le");
}

/** Matches any one character that the elements can consume. */
function charactersOf(elements: readonly AST.Element[], flags: string): RegExp {
  const sources = (element: AST.Element): string[] => {
    if (element.type === "Assertion") return [];
    if (element.type === "Quantifier") return sources(element.element);
    if (isGroup(element)) return element.alternatives.flatMap((alternative) => alternative.elements.flatMap(sources));
    if (element.type === "Character") return [`\\u${element.value.toString(16).padStart(4, "0")}`];
    return [isAtom(element) ? element.raw : ANYTHING];
  };
  return new RegExp(elements.flatMap(sources).join("|") || "[]", flags);
}

function longest(elements: readonly AST.Element[]): number {
  const lengthOf = (element: AST.Element): number => {
    if (element.type === "Assertion") return 0;
    if (element.type === "Quantifier") return element.max * lengthOf(element.element) || 0;
    if (isGroup(element)) return Math.max(...element.alternatives.map((alternative) => longest(alternative.elements)));
    return isAtom(element) ? 1 : Number.POSITIVE_INFINITY;
  };
  return elements.reduce((sum, element) => sum + lengthOf(element), 0);
}

/** Plain characters followed by `.*`: a later start on the line could only try a part of the same places. */
function headOf(elements: AST.Element[], flags: string): RegExp | undefined {
  const index = elements.findIndex((element) => element.type !== "Character" || element.value === 10);
  const next = elements[index];
  if (next?.type !== "Quantifier" || next.element.raw !== "." || Number.isFinite(next.max)) return undefined;
  const head = elements.slice(0, index).map((element) => element.raw);
  return new RegExp(head.join(""), `y${flags}`);
}

/** A greedy repetition at the very end does not count: it is seen to be unfinished when it runs out of text. */
function looksFar(elements: readonly AST.Element[], flags: string, isLast = true): boolean {
  return elements.some((element, index) => {
    const atEnd = isLast && index === elements.length - 1;
    if ("alternatives" in element) {
      const endsMatch = atEnd && element.type !== "Assertion";
      return element.alternatives.some((alternative) => looksFar(alternative.elements, flags, endsMatch));
    }
    if (element.type !== "Quantifier") return false;
    if (looksFar([element.element], flags, false)) return true;
    if (element.max <= 1 || (atEnd && element.greedy && element.min <= 1)) return false;
    const characters = charactersOf([element], flags);
    return characters.test("\n") && characters.test(ASCII.slice(33));
  });
}

function isGroup(element: AST.Element): element is AST.Group | AST.CapturingGroup {
  return element.type === "Group" || element.type === "CapturingGroup";
}

function isAtom(element: AST.Element): element is Atom {
  return element.type === "Character" || element.type === "CharacterClass" || element.type === "CharacterSet";
}

// Finds columns among the headings of one row.
import { failure } from "../../diagnostics/catalogue.js";
import type { OcpError } from "../../diagnostics/diagnostic.js";
import type { Dimension } from "../../plan/data.js";
import { quoted } from "../describe.js";

/** A heading, or a number from 1. */
export type Column = string | number;

/** What is wanted of a file. */
export interface Query {
  /** The file's name, for messages. */
  name: string;
  /** The columns of the coordinates, or how many to find by their headings. */
  coordinates: Column[] | Dimension;
  columns: Column[];
  /** Whether to look for a column of times too. */
  isInTime?: boolean;
}

/** Columns, counted from 0. */
export interface Choice {
  coordinates: number[];
  values: number[];
  /** Further columns under a coordinate's heading, as Fluent and CFD-Post write them. They must agree with it. */
  copies: { column: number; axis: number }[];
  /** The column of the next coordinate after those that were looked for. */
  depth: number | undefined;
  time: number | undefined;
}

/** A row that lacks a column. If it has the coordinates, it is likely to be the header all the same. */
export interface Lack {
  lacks: Column | undefined;
  hasCoordinates: boolean;
}

/** A heading, in the forms that it may be asked for by. */
interface Name {
  whole: string;
  folded: string;
  /** Without its unit, or the time that COMSOL adds. */
  bare: string;
  bareFolded: string;
  columns: number[];
}

type Axes = (names: Name[], axis: number) => number[];

const PLACE = "(?:coord(?:inate)?s?|loc(?:ation)?|pos(?:ition)?)";
const T_IN_SECONDS = /^t ?[([/] ?(?:m?s|sec|min|h)[)\]]?$/;
const numbered: Axes = (names, axis) => matching(names, `x${axis + 1}`);
const lettered: Axes = (names, axis) => matching(names, "xyz"[axis]);
const paraView: Axes = (names, axis) => like(names, `points[:_ ]?${axis}`);
/** Such as Fluent's x-coordinate and Ansys's X Location. */
const spelledOut: Axes = (names, axis) => {
  const plain = lettered(names, axis);
  return plain.length > 0 ? plain : like(names, `${"xyz"[axis]}[-_. ]?${PLACE}|${PLACE}[-_. ]?${"xyz"[axis]}`);
};

export function chooseColumns(headings: string[], row: number, query: Query): Choice | Lack {
  const { name, coordinates, columns } = query;
  const names = namesOf(headings);
  const only = (column: Column, found: number[]) => {
    if (found.length > 1) throw ambiguousColumn(name, row, String(column), found, headings);
    return found[0];
  };
  const find = (column: Column) => {
    if (typeof column === "string") return matching(names, column);
    return column <= headings.length ? [column - 1] : [];
  };

  const axes = Array.isArray(coordinates)
    ? coordinates.map(find)
    : findAxes(names, coordinates, (found) => only("x1", found));
  const count = Array.isArray(coordinates) ? coordinates.length : coordinates;
  const found = columns.map(find);
  const hasCoordinates = axes.length > 0 && axes.slice(0, count).every((each) => each.length > 0);
  if (count > 0 && !hasCoordinates) {
    const lacks = Array.isArray(coordinates) ? coordinates.find((_, k) => axes[k].length === 0) : undefined;
    return { lacks, hasCoordinates };
  }
  const lacks = columns.find((_, k) => found[k].length === 0);
  if (lacks !== undefined) return { lacks, hasCoordinates };

  const values = columns.map((column, k) => only(column, found[k]));
  const copies = axes.slice(0, count).flatMap(([first, ...others], axis) => {
    only(headings[first], [first, ...others.filter((column) => headings[column] !== headings[first])]);
    if (others.length > 1) only(headings[first], [first, ...others]);
    return others.map((column) => ({ column, axis }));
  });
  const depth = axes.at(count)?.find((column) => !values.includes(column));
  const places = axes.slice(0, count).map(([first]) => first);
  const time = query.isInTime ? only("t", timesAmong(names, [...places, ...values])) : undefined;
  return { coordinates: places, values, copies, depth, time };
}

/** Here letter case counts: T is a temperature, unless its unit says otherwise. */
function timesAmong(names: Name[], taken: number[]): number[] {
  const free = (test: (name: Name) => boolean) => where(names, test).filter((column) => !taken.includes(column));
  const short = free(({ bare }) => bare === "t");
  return short.length > 0
    ? short
    : free(({ bareFolded, folded }) => bareFolded === "time" || T_IN_SECONDS.test(folded));
}

export function ambiguousColumn(
  name: string,
  row: number,
  column: string,
  found: number[],
  headings: string[],
): OcpError {
  const columns = found.map((index) => `column ${index + 1} (${quoted(headings[index])})`);
  return failure("samples-ambiguous-column", { name, row, column, columns });
}

/** The candidates for each of three axes, by the first way of naming them that has the leading `count`. */
function findAxes(names: Name[], count: number, refuse: (rivals: number[]) => void): number[][] {
  const systems = [numbered, lettered, paraView, spelledOut].map((system) => {
    const axes = [0, 1, 2].map((axis) => system(names, axis));
    return axes.slice(0, count).every((columns) => columns.length > 0) ? axes : null;
  });
  const [byNumber, byLetter, , inWords] = systems;
  if (byNumber && byLetter) refuse([byNumber[0][0], byLetter[0][0]]);
  return byNumber ?? (byLetter && inWords) ?? systems.find((axes) => axes !== null) ?? [];
}

const fold = (text: string) => text.normalize("NFKC").replace(/\s+/g, " ").trim().toLowerCase();

/** Each different heading is worked on once, however wide the row. */
function namesOf(headings: string[]): Name[] {
  const names = new Map<string, Name>();
  headings.forEach((whole, column) => {
    const known = names.get(whole);
    if (known || whole === "") return known?.columns.push(column);
    const bare = whole.split(/[([/@]/, 1)[0].trim();
    names.set(whole, { whole, folded: fold(whole), bare, bareFolded: fold(bare), columns: [column] });
  });
  return [...names.values()];
}

function where(names: Name[], test: (name: Name) => boolean): number[] {
  return names
    .filter(test)
    .flatMap(({ columns }) => columns)
    .sort((a, b) => a - b);
}

function like(names: Name[], pattern: string): number[] {
  const whole = new RegExp(`^(?:${pattern})$`);
  return where(names, ({ bareFolded }) => whole.test(bareFolded));
}

/** The columns with this heading; failing that, in any letter case; failing that, with a unit after it. */
function matching(names: Name[], wanted: string): number[] {
  const folded = fold(wanted);
  const tests: ((name: Name) => boolean)[] = [
    (name) => name.whole === wanted,
    (name) => name.folded === folded,
    (name) => name.bare === wanted,
    (name) => name.bareFolded === folded,
  ];
  const test = tests.find((each) => names.some(each));
  return test ? where(names, test) : [];
}

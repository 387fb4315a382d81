// Finds columns among the headings of one row.
import { failure } from "../../diagnostics/catalogue.js";
import type { OcpError } from "../../diagnostics/diagnostic.js";
import { quoted } from "../describe.js";

/** A heading, or a number from 1. */
export type Column = string | number;

/** What is wanted of a file. */
export interface Query {
  /** The file's name, for messages. */
  name: string;
  /** The columns of the coordinates, or how many to find by their headings. */
  coordinates: Column[] | 2 | 3;
  columns: Column[];
}

/** Columns, counted from 0. */
export interface Choice {
  coordinates: number[];
  values: number[];
  /** Further columns under a coordinate's heading, as Fluent and CFD-Post write them. They must agree with it. */
  copies: { column: number; axis: number }[];
  /** The column of a third coordinate, if two were looked for. */
  depth: number | undefined;
}

/** A row that lacks a column. If it has the coordinates, it is likely to be the header all the same. */
export interface Lack {
  lacks: Column | undefined;
  hasCoordinates: boolean;
}

type Axes = (headings: string[], axis: number) => number[];

const PLACE = "(?:coord(?:inate)?s?|loc(?:ation)?|pos(?:ition)?)";
const numbered: Axes = (headings, axis) => matching(headings, `x${axis + 1}`);
const lettered: Axes = (headings, axis) => matching(headings, "xyz"[axis]);
const paraView: Axes = (headings, axis) => like(headings, `points[:_ ]?${axis}`);
/** Such as Fluent's x-coordinate and Ansys's X Location. */
const spelledOut: Axes = (headings, axis) => {
  const plain = lettered(headings, axis);
  return plain.length > 0 ? plain : like(headings, `${"xyz"[axis]}[-_. ]?${PLACE}|${PLACE}[-_. ]?${"xyz"[axis]}`);
};

export function chooseColumns(headings: string[], row: number, query: Query): Choice | Lack {
  const { name, coordinates, columns } = query;
  const only = (column: Column, found: number[]) => {
    if (found.length > 1) throw ambiguousColumn(name, row, String(column), found, headings);
    return found[0];
  };
  const find = (column: Column) => {
    if (typeof column === "string") return matching(headings, column);
    return column <= headings.length ? [column - 1] : [];
  };

  const axes = Array.isArray(coordinates) ? coordinates.map(find) : findAxes(headings, row, name, coordinates);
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
  return { coordinates: axes.slice(0, count).map(([first]) => first), values, copies, depth };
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
function findAxes(headings: string[], row: number, name: string, count: number): number[][] {
  const systems = [numbered, lettered, paraView, spelledOut].map((system) => {
    const axes = [0, 1, 2].map((axis) => system(headings, axis));
    return axes.slice(0, count).every((columns) => columns.length > 0) ? axes : null;
  });
  const [byNumber, byLetter, , inWords] = systems;
  if (byNumber && byLetter) throw ambiguousColumn(name, row, "x1", [byNumber[0][0], byLetter[0][0]], headings);
  return byNumber ?? (byLetter && inWords) ?? systems.find((axes) => axes !== null) ?? [];
}

const fold = (text: string) => text.normalize("NFKC").replace(/\s+/g, " ").trim().toLowerCase();
/** Without its unit, or the time that COMSOL adds. */
const bare = (heading: string) => heading.split(/[([/@]/, 1)[0].trim();

function like(headings: string[], pattern: string): number[] {
  const whole = new RegExp(`^(?:${pattern})$`);
  return headings.flatMap((heading, index) => (whole.test(fold(bare(heading))) ? [index] : []));
}

/** The columns with this heading; failing that, in any letter case; failing that, with a unit after it. */
function matching(headings: string[], wanted: string): number[] {
  const folded = fold(wanted);
  const tests = [
    (heading: string) => heading === wanted,
    (heading: string) => fold(heading) === folded,
    (heading: string) => bare(heading) === wanted,
    (heading: string) => fold(bare(heading)) === folded,
  ];
  for (const test of tests) {
    const columns = headings.flatMap((heading, index) => (heading !== "" && test(heading) ? [index] : []));
    if (columns.length > 0) return columns;
  }
  return [];
}

// Whether a state or control named x, y or z may have been written for the coordinate of that name.
import { COORDINATES, SHORT_COORDINATES } from "../syntax/builtins.js";
import type { Range } from "../syntax/positions.js";
import type { Context } from "./context.js";

const NEARBY = 200;

/** In a nonlinear term, such as y^3, the name is the unknown unless its neighbours speak of position. */
export function coordinateInTerm(context: Context, at: Range): string | undefined {
  const term = wordsOf(context.brief(at));
  const name = SHORT_COORDINATES.find((short) => term.has(short) && mayBeCoordinate(context, short));
  if (name === undefined) return undefined;
  const line = lineAround(context, at);
  const words = wordsOf(line);
  if (words.has(COORDINATES[SHORT_COORDINATES.indexOf(name)])) return undefined;
  const isBesideCoordinate = [...COORDINATES, ...SHORT_COORDINATES].some(
    (other) => words.has(other) && !context.program.declarations.has(other),
  );
  const isOwnBoundaryValue = new RegExp(`^\\s*${name}\\s*=`).test(line) && words.has("on");
  return isBesideCoordinate || isOwnBoundaryValue || term.has("pi") || term.has("π") ? name : undefined;
}

/** In data the name is likely the coordinate, unless it is compared with a field, as in y - target. */
export function isCoordinateInData(context: Context, name: string, at: Range): boolean {
  if (!mayBeCoordinate(context, name)) return false;
  const subtracted = /^\s*-\s*([\p{L}\w]+)/u.exec(context.report.source.text.slice(at.end, at.end + NEARBY))?.[1];
  const kind = context.program.declarations.get(subtracted ?? "")?.kind;
  return kind !== "let" && kind !== "input" && subtracted !== "samples";
}

function mayBeCoordinate({ program, mesh }: Context, name: string): boolean {
  const axis = SHORT_COORDINATES.indexOf(name);
  const kind = program.declarations.get(name)?.kind;
  return axis >= 0 && axis < (mesh?.dimension ?? 3) && (kind === "state" || kind === "control");
}

function lineAround({ report }: Context, { start, end }: Range): string {
  const { text } = report.source;
  const before =
    text
      .slice(Math.max(0, start - NEARBY), start)
      .split(/[\r\n]/)
      .at(-1) ?? "";
  const [after] = text.slice(end, end + NEARBY).split(/[\r\n#]/);
  return before + text.slice(start, Math.min(end, start + NEARBY)) + after;
}

function wordsOf(text: string): Set<string> {
  return new Set(text.match(/[\p{L}\w]+/gu));
}

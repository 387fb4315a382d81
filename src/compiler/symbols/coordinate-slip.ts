// Whether a state or control named x, y or z may have been written for the coordinate of that name.
import { COORDINATES, SHORT_COORDINATES } from "../../syntax/builtins.js";
import type { Range } from "../../syntax/positions.js";
import type { Scope } from "./scope.js";

const NEARBY = 200;

/** In a nonlinear term, such as y^3, the name is the unknown unless its neighbours speak of position. */
export function coordinateInTerm(scope: Scope, at: Range): string | undefined {
  const term = wordsOf(scope.report.source.brief(at));
  const name = SHORT_COORDINATES.find((short) => term.has(short) && mayBeCoordinate(scope, short));
  if (name === undefined) return undefined;
  const line = lineAround(scope, at);
  const words = wordsOf(line);
  if (words.has(COORDINATES[SHORT_COORDINATES.indexOf(name)])) return undefined;
  const isBesideCoordinate = [...COORDINATES, ...SHORT_COORDINATES].some(
    (other) => words.has(other) && !scope.program.declarations.has(other),
  );
  const isOwnBoundaryValue = new RegExp(`^\\s*${name}\\s*=`).test(line) && words.has("on");
  return isBesideCoordinate || isOwnBoundaryValue || term.has("pi") || term.has("π") ? name : undefined;
}

/** In data the name is likely the coordinate, unless it is compared with a field, as in y - target. */
export function isCoordinateInData(scope: Scope, name: string, at: Range): boolean {
  if (!mayBeCoordinate(scope, name)) return false;
  const subtracted = /^\s*-\s*([\p{L}\w]+)/u.exec(scope.report.source.text.slice(at.end, at.end + NEARBY))?.[1];
  const kind = scope.program.declarations.get(subtracted ?? "")?.kind;
  return kind !== "let" && kind !== "input" && subtracted !== "samples";
}

function mayBeCoordinate({ program, mesh }: Scope, name: string): boolean {
  const axis = SHORT_COORDINATES.indexOf(name);
  const kind = program.declarations.get(name)?.kind;
  return axis >= 0 && axis < (mesh?.dimension ?? 3) && (kind === "state" || kind === "control");
}

function lineAround({ report }: Scope, { start, end }: Range): string {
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

// Whether a state or control named x, y or z may have been written for the coordinate of that name.
import { nodesOf, type Expression } from "../../../grammar/tree.js";
import { COORDINATES, POINTWISE, SHORT_COORDINATES } from "../../syntax/builtins.js";
import type { Range } from "../../syntax/positions.js";
import type { Scope } from "./scope.js";

const NEARBY = 200;

/**
 * The first place that reads as a formula in position, in a statement that does not use the coordinate's other name:
 * sin(pi*y), or a function of y beside the same of x1, as in x1^2 + y^2.
 */
export function unknownAsCoordinate(scope: Scope): { name: string; at: Range } | undefined {
  const { definitions, relations, cost } = scope.program;
  const statements = [
    ...definitions.map(({ value }) => [value]),
    ...relations.map(({ left, right }) => (right ? [left, right] : [left])),
    cost ? [cost.value] : [],
  ];
  for (const [axis, name] of SHORT_COORDINATES.entries()) {
    for (const statement of mayBeCoordinate(scope, name) ? statements : []) {
      const nodes = statement.flatMap(nodesOf);
      if (nodes.some((node) => isName(node, COORDINATES[axis]))) continue;
      const at =
        nodes.find((node) => isWave(node, name)) ?? nodes.flatMap((node) => twinIn(scope, node, name) ?? []).at(0);
      if (at) return { name, at };
    }
  }
  return undefined;
}

const isName = (node: Expression, name: string) => node.kind === "name" && node.name === name;

function isWave(node: Expression, name: string): boolean {
  if (node.kind !== "call" || !/^(sin|cos)$/.test(node.callee.name)) return false;
  const inner = nodesOf(node);
  return inner.some((each) => isName(each, name)) && inner.some((each) => isName(each, "pi"));
}

/** The operand of a sum or a product that is another one with the name in place of a coordinate, but for its numbers. */
function twinIn({ report }: Scope, node: Expression, name: string): Expression | undefined {
  if (node.kind !== "sum" && node.kind !== "product") return undefined;
  // As in x1*(1 - x1)*y*(1 - y).
  const isParabola = node.kind === "product" && node.operands.some((each) => isName(each, name));
  const shapes = node.operands
    .map((each) => (each.kind === "prefix" ? each.operand : each))
    .filter((each) =>
      each.kind === "call"
        ? Object.hasOwn(POINTWISE, each.callee.name)
        : each.kind === "power" || (each.kind === "brackets" && isParabola),
    )
    .map((at) => ({ at, words: report.source.brief(at).match(/[\p{L}\w.]+|\S/gu) ?? [] }));
  const blanked = (words: string[], names: string[]) =>
    words.some((word) => names.includes(word))
      ? words.map((word) => (names.includes(word) ? "@" : /^[\d.]/.test(word) ? "#" : word)).join(" ")
      : undefined;
  const ofPosition = new Set(shapes.flatMap(({ words }) => blanked(words, COORDINATES) ?? []));
  return shapes.find(({ words }) => ofPosition.has(blanked(words, [name]) ?? ""))?.at;
}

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

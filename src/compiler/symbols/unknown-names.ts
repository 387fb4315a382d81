// Hints for names that mean nothing.
import { closest } from "../../diagnostics/suggest.js";
import { CONSTANTS, FUNCTIONS, SHAPES, SHORT_COORDINATES } from "../../syntax/builtins.js";
import { ABANDONED } from "../../syntax/report.js";
import type { Call, Name } from "../../../grammar/tree.js";
import type { Scope } from "./scope.js";

const NAME_CURES: [RegExp, string][] = [
  [/^t$/, "t is the time, in a problem that has a statement such as: time [0, 1], steps = 50"],
  [/^e$/, "write exp(a) for e^a"],
  [/^infinity$|^infty$/i, "write inf"],
  [/^x_?0$/, "the coordinates are x1, x2 and x3"],
  [/^(Δ|nabla|delta_?).|_(xx|yy|zz)$/, "write laplace(y), or div(k * grad(y))"],
  [/^d[nνy]$|_n$/, "write flux(y) for the normal derivative"],
  [/^(true|false)$/i, "write 1 for true and 0 for false"],
];

const FUNCTION_CURES: [RegExp, string][] = [
  [/^(Δ|lap|laplacian|nabla2?)$/i, "write laplace"],
  [/^(gradient)$/i, "write grad"],
  [/^(divergence)$/i, "write div"],
  [/^ln$/, "write log, which is the natural logarithm"],
  [/^log(10|2)$/, "write log(a)/log(b) for the logarithm to base b"],
  [/^arc(sin|cos|tan)$/, "write asin, acos or atan"],
  [/^(pow|power|sq|sqr|square)$/, "write a power with ^, as in x1^2"],
  [/^ceil$/, "write -floor(-a)"],
  [/^(int|int2d|int3d|integrate|sum)$/, "write integral"],
  [/^(l2|norm_?2|l2_?norm|norm_?l2)$/i, "write norm"],
  [/^(l1|norm_1|l1_?norm|norm_?l1)$/i, "write norm1"],
  [/^(dn|normal_derivative)$/, "write flux(y)"],
  [/^(inner|dot_product)$/, "write dot"],
  [/^(d[xyz][123]?|diff|partial)$/, "write grad(y)[1] for the derivative along x1, and dt(y) for that in time"],
  [/^(avg|average)$/, "write mean"],
];

export function refuseUnknownName(scope: Scope, at: Name): never {
  const { program, report } = scope;
  if (report.full) throw ABANDONED;
  const taken = SHORT_COORDINATES.map((short) => program.declarations.get(short)).find(Boolean);
  if (taken && SHORT_COORDINATES.includes(at.name)) {
    const axis = SHORT_COORDINATES.indexOf(at.name) + 1;
    report.refuse("short-coordinate", { name: at.text, taken: taken.name.text, axis }, at);
  }

  const known = new Set([...program.declarations.keys(), ...CONSTANTS.keys()]);
  const usage = FUNCTIONS.get(at.name)?.usage;
  const near = closest(at.name, known);
  const hint =
    (usage && `${at.text} is a function: write ${usage}`) ??
    (program.reports.some(({ name }) => name.name === at.name)
      ? `a report declares no name: write let ${at.text} = …, and report ${at.text} = ${at.text}`
      : undefined) ??
    cureFor(NAME_CURES, at.name) ??
    asProduct(at.name, known) ??
    (near && `did you mean ${near}?`) ??
    `declare it, as in: param ${at.text} = 1, or let ${at.text} = sin(x1)`;
  scope.report.refuse("unknown-name", { name: at.text, hint }, at);
}

export function refuseUnknownFunction(scope: Scope, { callee, args }: Call): never {
  const { name, text } = callee;
  const kind = scope.program.declarations.get(name)?.kind;
  if (kind === "broken" || scope.report.full) throw ABANDONED;
  const near = closest(name, FUNCTIONS.keys());
  let hint = cureFor(FUNCTION_CURES, name) ?? (near && `did you mean ${near}?`);
  if (SHAPES.has(name)) hint = `a shape belongs after domain; write a region as a condition, such as x1^2 + x2^2 < 1`;
  if (kind === "state" && args.length > 1)
    hint = `write at(${text}, [0.2, 0.4]) for a value at a point; a condition names its place after on, as in: ${text} = 0 on left`;
  else if (kind === "state" && scope.program.time) hint = `write initial(${text}) or final(…) for the ends of time`;
  else if (kind || CONSTANTS.has(name)) {
    const isEvaluation = args.every(({ value }) => value.kind === "name" && /^(x[123]?|y|z)$/.test(value.name));
    hint =
      isEvaluation || args.length > 1 ? `write ${text} alone, without arguments` : `to multiply, write ${text}*(…)`;
  }
  scope.report.refuse("unknown-function", { name: text, hint }, callee);
}

function cureFor(cures: [RegExp, string][], name: string): string | undefined {
  return cures.find(([pattern]) => pattern.test(name))?.[1];
}

/** "pix1" may be pi*x1. */
function asProduct(name: string, known: Set<string>): string | undefined {
  const isKnown = (piece: string) => known.has(piece) || piece === "π";
  for (let cut = 1; cut < Math.min(name.length, 32); cut++) {
    const [left, right] = [name.slice(0, cut), name.slice(cut)];
    if (isKnown(left) && isKnown(right)) return `to multiply, write ${left}*${right}`;
  }
  return undefined;
}

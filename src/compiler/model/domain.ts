// The domain statement.
import { closest, listed } from "../../diagnostics/suggest.js";
import type { MeshPlan } from "../../plan/assembly-plan.js";
import { SHAPES } from "../../syntax/builtins.js";
import type { Range } from "../../syntax/positions.js";
import type { Expression } from "../../../grammar/tree.js";
import type { Context } from "./context.js";
import type { Expressions } from "./expressions.js";
import type { Point2 } from "../lowered.js";
import { constantSite } from "./site.js";
import type { Value } from "./value.js";

export type Shape =
  | { kind: "grid"; lower: number[]; upper: number[] }
  | Extract<MeshPlan["shape"], { kind: "disk" }>
  | { kind: "polygon"; outer: Point2[]; holes: Point2[][] }
  | { kind: "file"; path: string; scale: number }
  | { kind: "none" };

const OTHER_WORDS: [RegExp, string][] = [
  [/line|rod|segment/i, "interval"],
  [/square|rect/i, "rectangle"],
  [/circle|disc/i, "disk"],
  [/cube|cuboid|brick/i, "box"],
  [/mesh|load|read|import/i, "file"],
];

export function evaluateShape(evaluator: Expressions): Shape {
  const context: Context = evaluator.context;
  const call = context.program.domain?.value;
  if (!call) return { kind: "none" };
  const name = call.kind === "call" ? call.callee.name : call.kind === "name" ? call.name : "";
  const shape = SHAPES.get(name);
  if (call.kind !== "call" || !shape) {
    const meant =
      call.kind === "text"
        ? "file"
        : (closest(name, SHAPES.keys()) ?? OTHER_WORDS.find(([word]) => word.test(name))?.[1]);
    const hint = meant
      ? `write domain ${SHAPES.get(meant)?.usage}`
      : `the shapes are ${listed([...SHAPES.keys()])}, as in: domain rectangle([0, 1], [0, 1])`;
    context.report.refuse("bad-domain", { problem: `${context.brief(call)} is not a shape`, hint }, call);
  }

  const refuse = (problem: string, at: Range): never =>
    context.report.refuse("bad-domain", { problem, hint: `write it like this: ${shape.usage}` }, at);
  const given = new Map<string, Expression>();
  call.args.forEach(({ label, value }, position) => {
    const key = label ? label.name : shape.parameters.at(position);
    if (key === undefined) refuse(`${name} has too many arguments`, call);
    else if (!shape.parameters.includes(key)) refuse(`${name} has no argument "${key}"`, label ?? value);
    else if (given.has(key)) refuse(`"${key}" is given twice`, label ?? value);
    else given.set(key, value);
  });
  const required = (key: string) => given.get(key) ?? refuse(`${name} has too few arguments`, call);
  const value = (key: string) => evaluator.value(required(key), constantSite("the domain"));

  const number = (item: Value) => {
    const found = item.kind === "field" ? context.graph.number(item.ref) : undefined;
    return found !== undefined && Number.isFinite(found) ? found : context.mismatch(item.at, "a finite number");
  };
  const items = (list: Value, what: string) =>
    list.kind === "list" ? list.items : refuse(`expected ${what}`, list.at);
  const pair = (list: Value): Point2 =>
    list.kind === "list" && list.items.length === 2
      ? [number(list.items[0]), number(list.items[1])]
      : context.mismatch(list.at, "two numbers in square brackets", `write it like this: ${shape.usage}`);
  let corners = 0;
  const ring = (list: Value) => {
    const points = items(list, "a list of corners");
    if (points.length < 3) refuse("a polygon or a hole needs a list of at least three corners", list.at);
    corners += points.length;
    const limit = context.limits.expressionSize;
    if (corners > limit) context.report.refuse("expression-too-large", { limit }, call);
    return points.map(pair);
  };

  const positive = (key: string) => {
    const found = given.has(key) ? number(value(key)) : 1;
    return found > 0 ? found : refuse(`the ${key} is ${found}, but must be positive`, required(key));
  };

  if (name === "file") {
    return { kind: "file", path: evaluator.text(required("path"), "a file name"), scale: positive("scale") };
  }
  if (name === "polygon") {
    return {
      kind: "polygon",
      outer: ring(value("points")),
      holes: given.has("holes") ? items(value("holes"), "a list of holes").map(ring) : [],
    };
  }
  if (name === "disk") {
    return { kind: "disk", radius: positive("radius"), center: given.has("center") ? pair(value("center")) : [0, 0] };
  }
  const ranges = shape.parameters.map((key) => {
    const [lower, upper] = pair(value(key));
    if (lower < upper && Number.isFinite(upper - lower)) return [lower, upper];
    const hint = `each pair is the range of one coordinate, least first, and not a corner: ${shape.usage}`;
    return context.report.refuse(
      "bad-domain",
      { problem: `${key} cannot range from ${lower} to ${upper}`, hint },
      required(key),
    );
  });
  return { kind: "grid", lower: ranges.map(([lower]) => lower), upper: ranges.map(([, upper]) => upper) };
}

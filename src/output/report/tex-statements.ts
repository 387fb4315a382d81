// Statements of the syntax tree as TeX.
import {
  nodesOf,
  type ControlStatement,
  type Expression,
  type Relation,
  type Statement,
  type TimeStatement,
} from "../../../grammar/tree.js";
import { overTime } from "./tex-calls.js";
import type { Tex } from "./tex.js";
import type { Uses } from "./uses.js";

/** Null if it has nothing to show. */
export function statementTex(statement: Statement, tex: Tex, uses: Uses): string | null {
  switch (statement.kind) {
    case "minimize":
    case "maximize":
      return uses.hasTime ? costInTime(statement.value, tex, uses) : tex.of(statement.value);
    case "relation":
      return relationTex(statement, tex, uses);
    case "time":
      return timeTex(statement, tex);
    case "control":
      return boundsTex(statement, tex, uses.hasTime);
    case "domain":
      return `\\Omega = ${domainTex(statement.value, tex)}`;
    case "region":
    case "boundary": {
      const { name, value, kind } = statement;
      const isCondition = nodesOf(value).some(
        (node) =>
          node.kind === "comparison" ||
          node.kind === "prefix" ||
          (node.kind === "call" && node.callee.name !== "group"),
      );
      const whole = kind === "region" ? "\\Omega" : "\\partial\\Omega";
      return `${tex.name(name.name)} = ${isCondition ? `\\{\\mathbf{x}\\in${whole} : ${tex.of(value)}\\}` : tex.part(value)}`;
    }
    case "let":
    case "start":
    case "report":
      return `${tex.name(statement.name.name)} = ${tex.of(statement.value)}`;
    case "exact":
      return `{${tex.name(statement.name.name)}}^* = ${tex.of(statement.value)}`;
    default:
      return null;
  }
}

export function termsOf(cost: Expression): Expression[] {
  return cost.kind === "sum" ? cost.operands : [cost];
}

/** A term that says nothing of time is integrated over it. */
function costInTime(cost: Expression, tex: Tex, uses: Uses): string {
  if (uses.timing(cost) === "none") return overTime(cost, tex);
  const signs = cost.kind === "sum" ? ["", ...cost.operators] : [""];
  return termsOf(cost)
    .map((term, k) => `${signs[k]} ${uses.timing(term) === "none" ? overTime(term, tex) : tex.of(term)}`)
    .join(" ");
}

/** Only the equation and the initial value are said to hold in the domain: a constraint may be one number. */
function relationTex({ left, right, part }: Relation, tex: Tex, uses: Uses): string {
  if (right === undefined) return tex.of(left) + (part ? place(part, tex) : "");
  const isField = [left, right].some((side) => uses.calls(side, "laplace", "div", "dt", "initial"));
  return `${tex.of(left)} = ${tex.of(right)}${part || isField ? place(part, tex) : ""}`;
}

function timeTex({ range, settings }: TimeStatement, tex: Tex): string {
  const parts = settings.map(({ key, value }) =>
    key.name === "steps" ? `{${tex.of(value)}\\text{ steps}}` : `{\\text{scheme }${tex.of(value)}}`,
  );
  return [`t\\in ${tex.of(range)}`, ...parts].join(",\\quad\\allowbreak ");
}

function place(part: Expression | undefined, tex: Tex): string {
  return `\\quad\\allowbreak{\\text{${part ? "on" : "in"} }${tex.part(part)}}`;
}

function boundsTex(
  { names, part, bounds, uniform, steady }: ControlStatement,
  tex: Tex,
  hasTime: boolean,
): string | null {
  const argument = uniform && hasTime && !steady ? "(t)" : "";
  const control = names.map(({ name }) => tex.name(name) + argument).join(",\\allowbreak ");
  const kinds = [uniform && "uniform", steady && "steady"].filter(Boolean).join(", ");
  const kind = kinds && `\\quad\\allowbreak\\text{(${kinds})}`;
  const [lower, upper] = bounds?.kind === "list" ? bounds.items.map((bound) => tex.of(bound)) : ["-\\infty", "\\infty"];
  const chain = [lower, control, upper].filter((side) => !/^[-+]?\\infty$/.test(side));
  if (chain.length > 1) return chain.join(" \\le ") + (uniform ? "" : place(part, tex)) + kind;
  if (part) return `${control}\\text{ acts on }${tex.part(part)}${kind}`;
  return kind ? `${control}\\text{ free}${kind}` : null;
}

function domainTex(domain: Expression, tex: Tex): string {
  if (domain.kind !== "call") return tex.of(domain);
  const { callee, args } = domain;
  const argument = (label: string, position: number) =>
    (args.find((one) => one.label?.name === label) ?? args.filter((one) => !one.label).at(position))?.value;
  const point = (node: Expression) => tex.point(node);
  const points = (node: Expression) =>
    node.kind === "list" ? node.items.map(point).join(",\\allowbreak ") : tex.of(node);
  switch (callee.name) {
    case "interval":
    case "rectangle":
    case "box":
      return args.map(({ value }) => tex.of(value)).join("\\times ");
    case "disk": {
      const [radius, center] = [argument("radius", 0), argument("center", 1)];
      return `\\text{the disk of radius }${radius ? tex.of(radius) : 1}\\text{ about }${center ? point(center) : "(0,0)"}`;
    }
    case "polygon": {
      const holes = argument("holes", 1);
      const count = holes?.kind === "list" ? holes.items.length : 0;
      const rest = count === 0 ? "" : `\\allowbreak\\text{ with ${count} hole${count === 1 ? "" : "s"}}`;
      return `\\text{the polygon }${points(args[0].value)}${rest}`;
    }
    default:
      return `\\text{the mesh in }${tex.of(args[0].value)}`;
  }
}

// The problem as typeset mathematics.
import { parse } from "../../syntax/parse.js";
import { nodesOf, type ControlStatement, type Expression, type Statement } from "../../../grammar/tree.js";
import { card, markup, type Content, type Html } from "./html.js";
import { numberTex, Tex } from "./tex.js";
import { Typesetter } from "./typesetter.js";

/** Longer statements, and those past this count, are generated text that nobody reads as mathematics. */
const LONGEST_STATEMENT = 1500;
const MOST_FORMULAS = 60;

/** `params` are the values that the run used. */
export function problemSection(source: string, params: Record<string, number>): Html {
  const statements = parse(source);
  const control = statements.find((statement) => statement.kind === "control");
  const typesetter = new Typesetter();
  const tex = new Tex({
    inert: (text) => typesetter.inert(text),
    control: control && { name: control.names[0].name, part: control.part },
  });
  const formula = (text: string) => markup`<div class="formula">${typesetter.render(text)}</div>`;
  const formulas = (...kinds: Statement["kind"][]): Html[] => {
    const chosen = kinds.flatMap((kind) => statements.filter((statement) => statement.kind === kind));
    const shown = chosen.slice(0, MOST_FORMULAS).flatMap((statement) => {
      if (statement.end - statement.start > LONGEST_STATEMENT) {
        return markup`<div><code>${source.slice(statement.start, statement.start + 120)}…</code></div>`;
      }
      const text = statementTex(statement, tex);
      return text === null ? [] : formula(text);
    });
    return chosen.length > MOST_FORMULAS ? [...shown, markup`<div>and more, in the source below</div>`] : shown;
  };

  const values = Object.entries(params).slice(0, MOST_FORMULAS);
  const assignments = values
    .map(([name, value]) => `{${tex.name(name)} = ${numberTex(value)}}`)
    .join(",\\quad\\allowbreak ");
  const usesFlux = statements.some(
    (line) => line.kind === "relation" && [line.left, line.right].some((side) => side && nodesOf(side).some(isFlux)),
  );
  const fluxNote = markup`<div class="note">${typesetter.render("\\partial_\\nu")} is the outward derivative, times the diffusion coefficient.</div>`;
  return card(
    "Problem",
    markup`<div class="problem"><dl>${[
      entry("minimise", formulas("minimize")),
      entry("subject to", [...formulas("relation", "control"), ...(usesFlux ? [fluxNote] : [])]),
    ]}</dl><dl class="given">${[
      entry("domain", formulas("domain", "region", "boundary")),
      entry("where", formulas("let")),
      entry("parameters", values.length > 0 ? [formula(assignments)] : []),
      entry("known", formulas("exact")),
    ]}</dl></div>`,
  );
}

function entry(label: string, content: Html[]): Content {
  return content.length > 0 && markup`<dt>${label}</dt><dd>${content}</dd>`;
}

function isFlux(node: Expression): boolean {
  return node.kind === "call" && node.callee.name === "flux";
}

function statementTex(statement: Statement, tex: Tex): string | null {
  switch (statement.kind) {
    case "minimize":
      return tex.of(statement.value);
    case "relation": {
      const { left, right, part } = statement;
      return right ? `${tex.of(left)} = ${tex.of(right)}${place(part, tex)}` : null;
    }
    case "control":
      return boundsTex(statement, tex);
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
      return `${tex.name(statement.name.name)} = ${tex.of(statement.value)}`;
    case "exact":
      return `{${tex.name(statement.name.name)}}^* = ${tex.of(statement.value)}`;
    default:
      return null;
  }
}

function place(part: Expression | undefined, tex: Tex): string {
  return `\\quad\\allowbreak{\\text{${part ? "on" : "in"} }${tex.part(part)}}`;
}

function boundsTex({ names, part, bounds }: ControlStatement, tex: Tex): string | null {
  const control = names.map(({ name }) => tex.name(name)).join(", ");
  const [lower, upper] = bounds?.kind === "list" ? bounds.items.map((bound) => tex.of(bound)) : ["-\\infty", "\\infty"];
  const chain = [lower, control, upper].filter((side) => !/^[-+]?\\infty$/.test(side));
  if (chain.length > 1) return chain.join(" \\le ") + place(part, tex);
  return part ? `${control}\\text{ acts on }${tex.part(part)}` : null;
}

function domainTex(domain: Expression, tex: Tex): string {
  if (domain.kind !== "call") return tex.of(domain);
  const { callee, args } = domain;
  const argument = (label: string, position: number) =>
    (args.find((one) => one.label?.name === label) ?? args.filter((one) => !one.label).at(position))?.value;
  const point = (node: Expression) =>
    node.kind === "list" ? `(${node.items.map((x) => tex.of(x)).join(",")})` : tex.of(node);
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

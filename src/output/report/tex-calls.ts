// The functions of the language as TeX.
import { withoutBrackets, type Call, type Expression } from "../../../grammar/tree.js";

export interface TexContext {
  /** Makes users' text safe inside `\text{…}`. */
  inert(text: string): string;
  /** The part over which an integrand ranges if none is stated; undefined for the domain. */
  homeOf(integrand: Expression): Expression | undefined;
  /** The start and the end of time, if the source writes them out. */
  span: Expression[] | undefined;
}

/** What writes the arguments. */
interface Tex {
  readonly context: TexContext;
  of(node: Expression): string;
  bare(node: Expression): string;
  point(node: Expression): string;
  part(node: Expression | undefined): string;
  name(name: string): string;
}

const OPERATOR_NAMES = new Map([
  ["asin", "arcsin"],
  ["acos", "arccos"],
  ["atan", "arctan"],
]);
const OPEN = new Set("integral mean total final initial squared_error laplace div flux dt dot exp".split(" "));

/** Whether a power of it needs brackets. */
export function isOpen({ callee, args }: Call): boolean {
  return OPEN.has(callee.name) || (callee.name === "at" && args.at(0)?.value.kind !== "name");
}

export function callTex(call: Call, tex: Tex): string {
  const { callee, args } = call;
  const unnamed = args.filter(({ label }) => !label).map(({ value }) => value);
  const [first, second] = unnamed as [Expression, Expression | undefined];
  const over = () => tex.part(second ?? tex.context.homeOf(first));
  const tight = () => (withoutBrackets(first).kind === "name" ? tex.bare(first) : bracketed(tex.bare(first)));
  const integral = () => `\\int_{${over()}} ${factor(first, tex)}\\,\\mathrm{d}\\mathbf{x}`;
  const where = (place: string) => `${isCompact(first) ? tex.of(first) : bracketed(tex.bare(first))}\\big|_{${place}}`;
  switch (unnamed.length === 0 ? "" : callee.name) {
    case "norm":
      return `${fenced("\\|", tex.bare(first), "\\|")}_{L^2(${over()})}`;
    case "norm1":
      return `${fenced("\\|", tex.bare(first), "\\|")}_{L^1(${over()})}`;
    case "integral":
      return integral();
    case "mean":
      return `\\frac{1}{|${over()}|}${integral()}`;
    case "at":
      return first.kind === "name"
        ? tex.of(first) + tuple(unnamed[1], tex)
        : where(`\\mathbf{x}=${tex.point(unnamed[1])}`);
    case "squared_error":
      return sensorsTex(call, unnamed, tex);
    case "total":
      return overTime(first, tex);
    case "initial":
      return where(`t=${endOfTime(0, tex)}`);
    case "final":
      return where(`t=${endOfTime(1, tex)}`);
    case "dt":
      return `\\partial_t ${tight()}`;
    case "laplace":
      return `\\Delta ${tight()}`;
    case "grad":
      return `\\nabla ${tight()}`;
    case "div":
      return `\\nabla\\!\\cdot ${bracketed(tex.bare(first))}`;
    case "dot":
      return unnamed.map((vector) => factor(vector, tex)).join("\\cdot ");
    case "flux":
      return `\\partial_{\\nu} ${tight()}`;
    case "delta":
      return `\\delta_{${tex.point(first)}}`;
    case "table":
      return `{${column(unnamed[2], tex)}}_{${tex.of(first)}}${bracketed(tex.bare(unnamed[3]))}`;
    case "inside":
      return `\\chi_{${tex.part(first)}}`;
    case "sqrt":
      return `\\sqrt{${tex.bare(first)}}`;
    case "abs":
      return fenced("|", tex.bare(first), "|");
    case "floor":
      return fenced("\\lfloor ", tex.bare(first), "\\rfloor ");
    default: {
      const name = tex.context.inert(OPERATOR_NAMES.get(callee.name) ?? callee.name);
      const items = args.map(({ label, value }) => (label ? `${tex.name(label.name)}=` : "") + tex.bare(value));
      return `\\mathrm{${name}}${bracketed(items.join(",\\,"))}`;
    }
  }
}

export function overTime(integrand: Expression, tex: Tex): string {
  return `\\int_{${endOfTime(0, tex)}}^{${endOfTime(1, tex)}} ${factor(integrand, tex)}\\,\\mathrm{d}t`;
}

function endOfTime(side: 0 | 1, tex: Tex): string {
  const given = tex.context.span?.at(side);
  return given ? tex.of(given) : `t_\\text{${["start", "end"][side]}}`;
}

/** Σ ((e(xᵢ) − readingᵢ) / σᵢ)². A hat tells a column of readings from the state that it is named after. */
function sensorsTex({ args }: Call, [field, sensors, readings]: Expression[], tex: Tex): string {
  const sigma = args.find(({ label }) => label?.name === "sigma")?.value;
  const measured = field.kind === "name" ? tex.of(field) : bracketed(tex.bare(field));
  const reading = readings.kind === "text" ? `\\widehat{${column(readings, tex)}}` : column(readings, tex);
  const error = `${measured}(\\mathbf{x}_i) - {${reading}}_i`;
  const rows = sensors.kind === "list" ? `_{i=1}^{${sensors.items.length}}` : `_{i\\in ${tex.of(sensors)}}`;
  return `\\sum${rows}${bracketed(sigma ? `\\frac{${error}}{{${column(sigma, tex)}}_i}` : error)}^2`;
}

/** A file's column, by its heading or its number, or the values that stand in for one. */
function column(node: Expression, tex: Tex): string {
  if (node.kind === "number") return `(\\text{column }${tex.of(node)})`;
  return node.kind === "text" ? tex.name(node.value) : tex.of(node);
}

function tuple(point: Expression, tex: Tex): string {
  return point.kind === "list" ? tex.point(point) : bracketed(tex.bare(point));
}

function factor(node: Expression, tex: Tex): string {
  return node.kind === "sum" || node.kind === "prefix" ? bracketed(tex.of(node)) : tex.of(node);
}

/** Whether a bar after it is plainly about all of it. */
function isCompact(node: Expression): boolean {
  return node.kind === "name" || (node.kind === "call" ? !isOpen(node) : node.kind === "power" && isCompact(node.base));
}

export function bracketed(tex: string): string {
  return fenced("(", tex, ")");
}

/** Only what is tall gets fences that grow, since a line cannot break between those. */
function fenced(left: string, tex: string, right: string): string {
  const tall = /\\(frac|begin|int|sum)/.test(tex);
  return tall ? `\\mathopen{}\\left${left}${tex}\\right${right}` : `\\mathopen${left}${tex}\\mathclose${right}`;
}

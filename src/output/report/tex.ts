// Expressions of the syntax tree as TeX.
import { withoutBrackets, type Chain, type Expression } from "../../../grammar/tree.js";
import { significant } from "../numbers.js";
import { bracketed, callTex, isOpen, type TexContext } from "./tex-calls.js";

export type { TexContext };

const GREEK = new Set(
  `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega
   Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega`.split(/\s+/),
);
const RELATIONS = { "<": "<", "<=": "\\le", ">": ">", ">=": "\\ge", "==": "=", "!=": "\\mathrel{\\text{is not}}" };
const DOMAIN = "\\Omega";

export class Tex {
  constructor(readonly context: TexContext) {}

  of(node: Expression): string {
    switch (node.kind) {
      case "number":
        return numberTex(node.value);
      case "name":
        return this.name(node.name);
      case "text":
        return `\\text{“${this.context.inert(node.value)}”}`;
      case "list":
        return this.list(node.items);
      case "index":
        return `${bracketed(this.of(node.list))}_{${this.of(node.index)}}`;
      case "brackets":
        return bracketed(this.of(node.inner));
      case "prefix":
        return `${node.operator === "not" ? "\\text{not }" : node.operator}${this.operand(node.operand)}`;
      case "power":
        return `${this.base(node.base)}^{${this.bare(node.exponent)}}`;
      case "product":
        return this.product(node);
      case "sum":
        return this.chain(node, (operator) => operator);
      case "comparison":
        return this.chain(node, (operator) => RELATIONS[operator]);
      case "logic":
        return this.chain(node, (operator) => `\\mathrel{\\text{ ${operator} }}`);
      case "conditional": {
        const cases = node.branches.map(
          ({ condition, value }) => `${this.bare(value)} & ${this.condition(withoutBrackets(condition))}`,
        );
        return `\\begin{cases}${cases.join("\\\\ ")}\\\\ ${this.bare(node.otherwise)} & \\text{otherwise}\\end{cases}`;
      }
      case "call":
        return callTex(node, this);
    }
  }

  /** y_d, x1 and alpha_max get their subscripts, and Greek names their letters. */
  name(name: string): string {
    if (name === "inf") return "\\infty";
    const [, stem, index] = /^([^_]+)_(.+)$/u.exec(name) ?? /^(\p{L}+)(\d+)$/u.exec(name) ?? [name, name, ""];
    if (index === "" || !isSymbol(stem)) return this.word(name);
    return `${this.word(stem)}_{${/^\d+$/.test(index) ? index : this.word(index)}}`;
  }

  /** A set of cells or of facets; the whole domain if there is none. */
  part(node: Expression | undefined): string {
    if (node === undefined) return DOMAIN;
    if (node.kind === "brackets") return this.part(node.inner);
    if (node.kind === "logic") return node.operands.map((operand) => this.part(operand)).join("\\cup ");
    if (node.kind !== "name") return this.of(node);
    if (node.name === "boundary") return `\\partial${DOMAIN}`;
    return node.name === "domain" ? DOMAIN : this.name(node.name);
  }

  point(node: Expression): string {
    return node.kind === "list" ? `(${node.items.map((x) => this.of(x)).join(",")})` : this.of(node);
  }

  private condition(node: Expression): string {
    const isInside = node.kind === "call" && node.callee.name === "inside";
    return isInside ? `\\text{in }${this.part(node.args[0].value)}` : `\\text{if }${this.of(node)}`;
  }

  private word(word: string): string {
    if (GREEK.has(word)) return `\\${word} `;
    return isSymbol(word) ? word : `\\text{${this.context.inert(word)}}`;
  }

  bare(node: Expression): string {
    return this.of(withoutBrackets(node));
  }

  /** What follows an operator: a - -b needs brackets that the source may lack. */
  private operand(node: Expression): string {
    return node.kind === "prefix" && node.operator !== "not" ? bracketed(this.of(node)) : this.of(node);
  }

  private base(node: Expression): string {
    const tex = this.of(node);
    const open = node.kind === "call" ? isOpen(node) : tex.includes("10^");
    return open && node.kind !== "brackets" ? bracketed(tex) : tex;
  }

  private chain<Operator>(node: Chain<unknown, Operator>, symbol: (operator: Operator) => string): string {
    const rest = node.operators.map((operator, i) => ` ${symbol(operator)} ${this.operand(node.operands[i + 1])}`);
    return this.of(node.operands[0]) + rest.join("");
  }

  /** a * b / c * d is (ab over c) d. */
  private product({ operands, operators }: Chain<"product", "*" | "/">): string {
    let tex = operators[0] === "/" ? this.bare(operands[0]) : this.of(operands[0]);
    operators.forEach((operator, i) => {
      const next = operands[i + 1];
      if (operator === "/") {
        tex = `\\frac{${tex}}{${this.bare(next)}}`;
        return;
      }
      const factor = this.operand(next);
      // Side by side, two numbers would read as one, and a word as a function or a longer word.
      const isWord = (node: Expression) => node.kind === "name" && this.of(node).startsWith("\\text");
      tex += /^(\d|\\text)/.test(factor) || isWord(operands[i]) ? `\\cdot ${factor}` : `\\,${factor}`;
    });
    return tex;
  }

  private list(items: Expression[]): string {
    const rows = items.flatMap((item) => (item.kind === "list" ? [item.items] : []));
    if (rows.length === 0 || rows.length < items.length) return `[${items.map((item) => this.of(item)).join(",\\,")}]`;
    return `\\begin{pmatrix}${rows.map((row) => row.map((entry) => this.of(entry)).join("&")).join("\\\\ ")}\\end{pmatrix}`;
  }
}

export function numberTex(value: number): string {
  if (!Number.isFinite(value)) return value < 0 ? "-\\infty" : "\\infty";
  const [digits, exponent] = significant(value, 15).split("e") as [string, string | undefined];
  if (exponent === undefined) return digits;
  return digits === "1" ? `10^{${exponent}}` : `${digits}\\!\\cdot\\!10^{${exponent}}`;
}

function isSymbol(word: string): boolean {
  return GREEK.has(word) || /^[A-Za-zα-ωΓΔΘΛΞΠΣΥΦΨΩ]$/.test(word);
}

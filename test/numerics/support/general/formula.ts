// Formulas as trees, read from and written as the text of a problem file.

/** A number, a name, or an operator or function with its arguments. A list has the `op` "[". */
export type Formula = number | string | Call;
export interface Call {
  op: string;
  args: Formula[];
}

export const call = (op: string, ...args: Formula[]): Call => ({ op, args });
export const sumOf = (terms: Formula[]) => terms.reduce((sum, term) => call("+", sum, term));

const BINDING: Record<string, number> = { "+": 1, "-": 1, "*": 2, "/": 2, negate: 3, "^": 4 };

export function parse(text: string): Formula {
  const tokens = text.match(/\d+\.?\d*(?:e[-+]?\d+)?|\w+|\S/g) ?? [];
  let next = 0;
  const take = (token: string) => tokens[next] === token && ++next > 0;
  const listUntil = (end: string) => {
    const items = [expression(0)];
    while (take(",")) items.push(expression(0));
    if (!take(end)) throw new Error(`No ${end} in ${text}`);
    return items;
  };
  const operand = (): Formula => {
    if (take("-")) return call("negate", expression(BINDING.negate));
    if (take("(")) return listUntil(")")[0];
    if (take("[")) return call("[", ...listUntil("]"));
    const token = tokens[next++];
    if (/^\d/.test(token)) return Number(token);
    const value = take("(") ? call(token, ...listUntil(")")) : token;
    return take("[") ? call("index", value, ...listUntil("]")) : value;
  };
  const expression = (binding: number): Formula => {
    let left = operand();
    while (BINDING[tokens[next]] > binding) {
      const op = tokens[next++];
      left = call(op, left, expression(op === "^" ? BINDING.negate : BINDING[op]));
    }
    return left;
  };
  const formula = expression(0);
  if (next !== tokens.length) throw new Error(`Cannot read ${text}`);
  return formula;
}

/** The text, in brackets if it binds no tighter than `around`. */
export function print(formula: Formula, around = 0): string {
  if (typeof formula !== "object") return Number(formula) < 0 && around > 0 ? `(${formula})` : String(formula);
  const { op, args } = formula;
  const binding = BINDING[op];
  const items = () => args.map((arg) => print(arg)).join(", ");
  if (op === "index") return `${print(args[0])}[${print(args[1])}]`;
  if (!binding) return op === "[" ? `[${items()}]` : `${op}(${items()})`;
  const [a, b] = args;
  const text =
    op === "negate"
      ? `-${print(a, binding)}`
      : `${print(a, op === "^" ? binding : binding - 0.5)}${binding === 1 ? ` ${op} ` : op}${print(b, binding)}`;
  return binding <= around ? `(${text})` : text;
}

export function mentions(formula: Formula, ...words: string[]): boolean {
  if (typeof formula !== "object") return words.includes(String(formula));
  return words.includes(formula.op) || formula.args.some((arg) => mentions(arg, ...words));
}

/** The `norm(…)` of a formula `norm(…)^2`. */
export function squaredNorm({ op, args: [base, power] }: Call): Call | undefined {
  return op === "^" && power === 2 && typeof base === "object" && base.op === "norm" ? base : undefined;
}

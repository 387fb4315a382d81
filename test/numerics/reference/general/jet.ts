// Dual numbers of second order: a value with its gradient and Hessian in a few inputs.

/** The value at (a, b), then its derivatives by a, aa, b, ab and bb. Those left out are zero. */
type Rule = (a: number, b: number) => number[];

const RULES: Record<string, Rule> = {
  "+": (a, b) => [a + b, 1, 0, 1],
  "-": (a, b) => [a - b, 1, 0, -1],
  "*": (a, b) => [a * b, b, 0, a, 1],
  "/": (a, b) => [a / b, 1 / b, 0, -a / b ** 2, -1 / b ** 2, (2 * a) / b ** 3],
  "^": (a, b) => [a ** b, b * a ** (b - 1), b * (b - 1) * a ** (b - 2)],
  negate: (a) => [-a, -1],
  exp: (a) => [Math.exp(a), Math.exp(a), Math.exp(a)],
  log: (a) => [Math.log(a), 1 / a, -1 / a ** 2],
  sqrt: (a) => [Math.sqrt(a), 0.5 / Math.sqrt(a), -0.25 / a ** 1.5],
  sin: (a) => [Math.sin(a), Math.cos(a), -Math.sin(a)],
  cos: (a) => [Math.cos(a), -Math.sin(a), -Math.cos(a)],
  tanh: (a) => [Math.tanh(a), 1 / Math.cosh(a) ** 2, (-2 * Math.tanh(a)) / Math.cosh(a) ** 2],
  abs: (a) => [Math.abs(a), Math.sign(a)],
  max: (a, b) => (a > b ? [a, 1] : [b, 0, 0, 1]),
};

/** A formula in the inputs of one term. */
export type Local = number | { input: number } | { rule: Rule; a: Local; b: Local };

export function apply(op: string, a: Local, b: Local = 0): Local {
  const rule = RULES[op];
  if (!rule || (op === "^" && typeof b !== "number")) throw new Error(`The reference has no rule for this ${op}`);
  return typeof a === "number" && typeof b === "number" ? rule(a, b)[0] : { rule, a, b };
}

const stack: Float64Array[] = [];

/** [value, gradient, Hessian by rows], the last only if `curved`. The next call overwrites it. */
export function jetOf(formula: Local, inputs: number[], curved: boolean, depth = 0): Float64Array {
  const n = inputs.length;
  const size = 1 + n + (curved ? n * n : 0);
  if (!(stack[depth]?.length >= size)) stack[depth] = new Float64Array(size);
  const jet = stack[depth];
  if (typeof formula === "number" || "input" in formula) {
    for (let i = 1; i < size; i++) jet[i] = 0;
    if (typeof formula !== "number") jet[1 + formula.input] = 1;
    jet[0] = typeof formula === "number" ? formula : inputs[formula.input];
    return jet;
  }
  const a = jetOf(formula.a, inputs, curved, depth);
  const b = jetOf(formula.b, inputs, curved, depth + 1);
  const derivatives = formula.rule(a[0], b[0]);
  const fa = derivatives[1];
  const fb = derivatives[3] ?? 0;
  if (curved) {
    const [, , faa = 0, , fab = 0, fbb = 0] = derivatives;
    for (let i = 1, k = 1 + n; i <= n; i++) {
      const alongA = faa * a[i] + fab * b[i];
      const alongB = fab * a[i] + fbb * b[i];
      for (let j = 1; j <= n; j++, k++) jet[k] = fa * a[k] + fb * b[k] + alongA * a[j] + alongB * b[j];
    }
  }
  for (let i = 1; i <= n; i++) jet[i] = fa * a[i] + fb * b[i];
  jet[0] = derivatives[0];
  return jet;
}

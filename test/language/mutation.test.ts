// Whatever is done to a source, the compiler ends in a sound plan or in diagnostics that point into it.
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkProblem } from "../../src/compiler/index.js";
import { renderDiagnostic } from "../../src/diagnostics/render.js";
import { Analysis } from "../../src/lsp/analysis.js";
import { completions } from "../../src/lsp/completion.js";
import { hoverText } from "../../src/lsp/hover.js";
import { diagnosticsOf } from "./support.js";

const SOURCES = [
  `param alpha = 1e-3
domain rectangle([0, 1], [0, 2])
mesh cells = [8, 4], refine = 1
state y
control u on top or left in [0.3, 1 + x1]
input f
let A = [[2, x1], [x1, 3]]
let r = clamp(2*sin(pi*x1), 0.3, 1)
minimize 1/2 * norm(y - f - response(r))^2 + alpha/2 * integral((u - r)^2)
  - integral(y, right)
subject to
  -div(A * grad(y)) + y = samples("a.csv", "T")
  flux(y) + 2*y = u on boundary
  y = 0 on bottom
exact u = r
solver method = two-phase, tolerance = alpha^2`,
  `domain file("board.msh")
region chip = "chip" or group(2)
region heaters = not chip and (x < 0.2 or 0.8 < y <= 1)
boundary cooled = x2 > 0.999 # a comment
let k = if inside(chip) then 150 else 0.3
state T
control q on heaters in [0, inf]
minimize norm(T - 60, chip)^2 + 1e-6 * (norm(q)^2 + norm1(q))
subject to
  -div(k * grad(T)) - laplace(T) = q + 40
  T = 20 on "mount"
  flux(T) + 10*(T - 20) = 0 on cooled`,
  `domain polygon([[0, 0], [4, 0], [0, 4]], holes = [[[1, 1], [2, 1], [1, 2]]])
mesh size = 0.5
state y
control u
minimize norm(y - 1, holes)^2 + norm(u)^2
subject to u = -laplace(y)
  y = 0 on outer`,
  `domain rectangle([0, 1], [0, 1])
state T
control P, peak uniform in [0, 400]
control g on left
let k = table("k.csv", "T", "k", T) + abs(P)
start T = 300
maximize mean(T, top) / norm(x1) - peak - squared_error(T, "s.csv", "T", sigma = 2) - norm(grad(g))^2 - norm1(x2 * g)
subject to
  div([1, x1] * T - k * grad(T)) + grad(T)[1] * mean(T) = P * delta([0.3, 0.6])
  flux(T) + T^4 = 0 on top
  T = g on left
  0 <= T <= peak on x1 < 0.5
  at(T, [0.2, 0.4]) = integral(g)
report r = norm(T - mean(T))`,
  `domain interval([0, 1])
time [0, 2], steps = 3, scheme = "crank-nicolson"
state y
control P uniform in [0, t]
control y0 steady
minimize final(norm(y - 1)^2) + abs(P) + total(mean(y))^2 + norm(y0)^2
subject to
  (1 + y^2) * dt(y) - laplace(y) = P * sin(t)
  initial(y) = y0
  total(P) <= 150
  final(y) >= 0
report m = at(y, 0.5)`,
];

const MESH = {
  dimension: 2,
  groups: [
    { name: "chip", tag: 2, of: "cells" },
    { name: "mount", tag: 2, of: "facets" },
    { name: "outer", tag: null, of: "facets" },
    { name: "holes", tag: null, of: "facets" },
  ],
};

const RUNS = Number(process.env.OCPC_MUTATION_RUNS ?? 1200);
const split = (source) => source.match(/"[^"]*"|[\w.]+|\n| +|./g);
const isWord = (piece) => /^[\w"]/.test(piece);
// prettier-ignore
const PIECES = [
  ...new Set(SOURCES.flatMap(split)), "0", "1e999", "0/0", "[]", "()", "x3", "domain", "disk", "box", "__proto__", "grad(y)",
  "norm(u)", "**", "²", "'", "“", "\r", "\0", "\ufeff", "\ud800", "😀", "==", ";", "\\",
];
const WORDS = PIECES.filter(isWord);

/** Swapping one word for another mostly keeps the syntax, and so reaches the later passes. */
const EDITS = [
  (pieces, i) => pieces.splice(i, 1),
  (pieces, i, n) => pieces.splice(i, n % 12),
  (pieces, i, n) => pieces.splice(i, 0, PIECES[n % PIECES.length]),
  (pieces, i, n) => pieces.splice(i, 0, ...pieces.slice(n % pieces.length).slice(0, 1 + (n % 9))),
  (pieces, i) => pieces.splice(i),
  ...Array(7).fill((pieces, i, n) => {
    const word = pieces.findIndex((piece, j) => j >= i && isWord(piece));
    pieces[Math.max(word, 0)] = WORDS[n % WORDS.length];
  }),
];

const anywhere = fc.noBias(fc.nat(1e6));
const mutant = fc
  .tuple(
    fc.constantFrom(...SOURCES),
    fc.array(fc.tuple(fc.constantFrom(...EDITS), anywhere, anywhere), { minLength: 1, maxLength: 2 }),
  )
  .map(([source, edits]) => {
    const pieces = split(source);
    for (const [edit, where, n] of edits) edit(pieces, where % (pieces.length + 1), n);
    return pieces.join("");
  });

const LEAVES = /^(const|x|inside|input|table|response|state|control|field|magnitude|scalar|column|time|size|normal)$/;

function expectSound({ values, parts, integrals, measures, dirichlet, responses, diffusion }) {
  const dependsOn = [];
  values.forEach(([op, ...operands], i) => {
    const earlier =
      op === "response"
        ? [responses[operands[0]].value]
        : LEAVES.test(op)
          ? []
          : operands.slice(0, op === "curve" ? 1 : undefined);
    if (/^(uniform|number|divergence|delta|flux|rate|norm|total|final|jump)$/.test(op))
      expect.fail(`${op} is left in the plan`);
    if (!earlier.every((operand) => Number.isInteger(operand) && operand >= 0 && operand < i))
      expect.fail(`value ${i}`);
    dependsOn[i] = new Set([op, ...earlier.flatMap((operand) => [...dependsOn[operand]])]);
  });
  const avoids = (ref, ...ops) => ops.every((op) => !dependsOn[ref].has(op));
  const isFinite = (ref) => values[ref][0] !== "const" || Number.isFinite(values[ref][1]);
  const inEquation = integrals.filter(({ role }) => /^(reaction|source|controlGain)$/.test(role));
  expect({
    placed: [...integrals, ...measures, ...dirichlet].every(({ part, value }) => part in parts && isFinite(value)),
    data: integrals.every(({ value }) => avoids(value, "state", "control")),
    equation: [...[...inEquation, ...dirichlet].map(({ value }) => value), ...diffusion.entries].every((ref) =>
      avoids(ref, "response"),
    ),
    parts: parts.every((part, i) =>
      part.select === "where"
        ? avoids(part.value, "input", "response")
        : part.select === "union"
          ? part.parts.every((j) => j < i)
          : !(part.group < 0),
    ),
  }).toEqual({ placed: true, data: true, equation: true, parts: true });
}

test("a mutated source gives a plan or diagnostics", () => {
  const outcomes = new Map();
  fc.assert(
    fc.property(mutant, (source) => {
      let plan;
      const diagnostics = diagnosticsOf(() => {
        const checked = checkProblem(source);
        plan = checked.lower({}, checked.domain({}).source.kind === "generated" ? null : MESH).assembly;
      });
      if (plan) expectSound(plan);
      else expect(diagnostics.length).toBeGreaterThan(0);
      for (const d of diagnostics) {
        expect(d.span.offset + d.span.length).toBeLessThanOrEqual(source.length);
        expect(renderDiagnostic(d, source)).not.toMatch(/undefined|NaN:|\[object/);
      }
      const outcome = plan ? "plan" : diagnostics[0].code;
      outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);
    }),
    { seed: 3, numRuns: RUNS },
  );
  // The mutations must reach past the parser.
  expect(outcomes.get("plan")).toBeGreaterThan(RUNS / 50);
  expect(outcomes.size).toBeGreaterThan(25);
});

test("the editor's questions have an answer anywhere in a mutated source", () => {
  fc.assert(
    fc.property(mutant, anywhere, (source, where) => {
      const analysis = new Analysis(source);
      const offset = where % (source.length + 1);
      const cursor = analysis.wordAt(offset);
      expect((cursor && hoverText(analysis, cursor)) ?? "").not.toContain("undefined");
      expect(completions(analysis, offset).every(({ label }) => label.length > 0)).toBe(true);
    }),
    { seed: 4, numRuns: RUNS / 5 },
  );
});

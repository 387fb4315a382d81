import { checkProblem } from "../../src/compiler/index.js";
import { OcpError } from "../../src/diagnostics/diagnostic.js";

const USUAL = {
  domain: "domain rectangle([0, 1], [0, 1])",
  state: "state y",
  control: "control u in [0, 1]",
  cost: "minimize norm(y - 1)^2 + 0.01 * norm(u)^2",
  subject: "subject to",
  equation: "-laplace(y) = u",
  conditions: "y = 0 on boundary",
  more: "",
};

export type Lines = Partial<typeof USUAL>;

/** A small problem with some of its lines replaced. */
export function problem(lines: Lines = {}) {
  return Object.values({ ...USUAL, ...lines }).join("\n");
}

export function lower(lines: Lines = {}, overrides = {}, mesh = null) {
  return checkProblem(problem(lines)).lower(overrides, mesh);
}

export function diagnosticsOf(work: () => unknown) {
  try {
    work();
  } catch (error) {
    if (error instanceof OcpError) return error.diagnostics;
    throw error;
  }
  return [];
}

const placed = (source, diagnostics) =>
  diagnostics.map(({ code, span }) => [code, span && source.slice(span.offset, span.offset + span.length)]);

/** Each notice as its code and the text that it points at. */
export const notices = (source: string) => placed(source, checkProblem(source).notices);

/** The faults that a method of the paper finds before the solve. */
export const paperFaults = (source: string) => faults(`${source}\nsolver method = "pdas"`);

/** Each error as its code and the text that it points at. */
export function faults(source: string, work: (source: string) => unknown = checkProblem) {
  return placed(
    source,
    diagnosticsOf(() => work(source)),
  );
}

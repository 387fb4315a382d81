// Checks that samples in time cover the times at which they are used.
import type { Lowered } from "../compiler/lowered.js";
import { operandsOf, type Node } from "../compiler/expression/node.js";
import { diagnostic } from "../diagnostics/catalogue.js";
import { OcpError, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Samples } from "../input/samples/index.js";
import type { AssemblyPlan } from "../plan/assembly-plan.js";
import type { Form } from "../plan/general-plan.js";

/** Files round their times, so one this near an end of the span, relative to the span, is on it. */
const SAME_TIME = 1e-6;

/** The times at which a value is used, as bits. */
const [START, END, THROUGHOUT] = [1, 2, 4];

/** Throws if they do not. No step ends before the first, so samples that start within it get only a notice. */
export function timeCoverage(lowered: Lowered, tables: Samples[], file: string | undefined): Diagnostic[] {
  if (!tables.some(({ table }) => "times" in table)) return [];
  const { times } = lowered.assembly.general;
  const [start, end] = [times[0], times[times.length - 1]];
  const slack = SAME_TIME * (end - start);
  const uses = usesOfTables(lowered.assembly, tables.length);
  const describe = (from: number, to: number) => (from === to ? `at t = ${from}` : `from t = ${from} to ${to}`);
  return tables.flatMap(({ table }, index) => {
    if (!("times" in table) || uses[index] === 0) return [];
    const [first, last] = [table.times[0], table.times[table.times.length - 1]];
    const [from, to] = [uses[index] === END ? end : start, uses[index] === START ? start : end];
    if (first <= from + slack && last >= to - slack) return [];
    const { path: name, span } = lowered.tables[index];
    const args = { name, covered: describe(first, last), needed: describe(from, to) };
    const found = diagnostic("samples-too-short", args, { file, span });
    if (uses[index] & START || first > times[1] + slack || last < to - slack) throw new OcpError([found]);
    return { ...found, severity: "notice" };
  });
}

function usesOfTables({ values, general }: AssemblyPlan, count: number): Uint8Array {
  const { equation, numbers, scalars, constraints, controls, times } = general;
  const uses = new Uint8Array(values.length);
  const mark = (form: Form | null, when: number) => form?.value.forEach((entry) => (uses[entry[4]] |= when));
  const from = (instant: number) => (instant === times.length - 1 ? END : THROUGHOUT);
  mark(equation.initial, START);
  for (const form of [...equation.weak, ...equation.dirichlet]) mark(form, THROUGHOUT);
  for (const [kind, index, instant] of scalars) if (kind === "number") mark(numbers[index], from(instant));
  for (const { pointwise, firstInstant } of constraints) mark(pointwise, from(firstInstant));
  for (const { lower, upper } of controls) for (const { value } of [lower, upper]) uses[value] |= THROUGHOUT;

  const ofTables = new Uint8Array(count);
  for (let index = values.length - 1; index >= 0; index--) {
    const value = values[index];
    if (value[0] === "table-at") ofTables[value[2]] |= uses[index];
    else if (value[0] !== "response") for (const operand of operandsOf(value as Node)) uses[operand] |= uses[index];
  }
  return ofTables;
}

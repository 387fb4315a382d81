// The values of a source's `input` fields at the nodes.
import type { CheckedProblem } from "../compiler/lowered.js";
import { diagnostic, failure, type Place } from "../diagnostics/catalogue.js";
import { OcpError } from "../diagnostics/diagnostic.js";
import { describe, entriesOf, firstNotFinite } from "./arguments.js";
import type { Operation } from "./operation.js";
import type { ResultMesh } from "./result.js";
import type { CopiedInput, Settings } from "./settings.js";

/** The longest that sampling holds the event loop, give or take one batch of nodes. */
const TURN_MS = 4;
const BATCH = 64;

/** Refuses names that the source does not declare and, if `needAll`, declared ones that are missing. */
export function checkInputNames(problem: CheckedProblem, { inputs = {}, file }: Settings, needAll: boolean): void {
  const declared = problem.inputs.map(({ name }) => name);
  entriesOf("inputs", inputs, declared);
  const missing = needAll ? problem.inputs.filter(({ name }) => !Object.hasOwn(inputs, name)) : [];
  if (missing.length > 0) {
    throw new OcpError(missing.map(({ name, span }) => diagnostic("missing-input", { name }, { file, span })));
  }
}

export function hasFunctionInput({ inputs = {} }: Settings): boolean {
  return Object.values(inputs).some((input) => typeof input === "function");
}

/** In the order of the source, with null for an input that was not given. Those that hold `readings` are no fields. */
export async function inputValues(
  problem: CheckedProblem,
  mesh: ResultMesh,
  readings: Set<number>,
  operation: Operation,
): Promise<(Float64Array | null)[]> {
  const { inputs = {}, file } = operation.settings;
  const values: (Float64Array | null)[] = [];
  for (const [index, { name, span }] of problem.inputs.entries()) {
    const given = Object.hasOwn(inputs, name);
    if (given && readings.has(index)) values.push(new Float64Array(mesh.nodes));
    else values.push(given ? await nodalValues(name, inputs[name], mesh, operation, { file, span }) : null);
  }
  return values;
}

async function nodalValues(
  name: string,
  input: CopiedInput,
  { nodes, dimension, points }: ResultMesh,
  operation: Operation,
  place: Place,
): Promise<Float64Array> {
  if (typeof input !== "function") {
    if (input.length !== nodes) throw failure("input-length", { name, length: input.length, nodes }, place);
    const node = firstNotFinite(input);
    if (node >= 0) throw failure("input-not-finite", { name, got: describe(input[node]), at: `node ${node}` }, place);
    return input;
  }
  const values = new Float64Array(nodes);
  let turnEnds = performance.now() + TURN_MS;
  for (let node = 0, at = 0; node < nodes; node++, at += dimension) {
    const value = input(points[at], dimension > 1 ? points[at + 1] : 0, dimension > 2 ? points[at + 2] : 0);
    if (!Number.isFinite(value)) {
      const point = `(${points.subarray(at, at + dimension).join(", ")})`;
      throw failure("input-not-finite", { name, got: describe(value), at: point }, place);
    }
    values[node] = value;
    if (node % BATCH === 0 && performance.now() > turnEnds) {
      await operation.pause();
      turnEnds = performance.now() + TURN_MS;
    }
  }
  return values;
}

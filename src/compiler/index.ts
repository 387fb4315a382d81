// The compiler: text in, plans out. Its passes are the folders here, and each imports only those before it:
// symbols, expression, model, analysis, lowering.
import { failure } from "../diagnostics/catalogue.js";
import { parseStatements } from "../syntax/parse.js";
import { Source } from "../syntax/positions.js";
import { Report } from "../syntax/report.js";
import { checkModel } from "./analysis/checks.js";
import { noteSlips } from "./analysis/slips.js";
import { GraphTooLarge } from "./expression/graph.js";
import { DEFAULT_COMPILE_LIMITS } from "./limits.js";
import type { CheckedProblem, CompileLimits, Lowered, MeshFacts, Overrides } from "./lowered.js";
import { lowerModel } from "./lowering/lower.js";
import { Context, mostOperations } from "./model/context.js";
import { modelDomain, modelProblem } from "./model/model.js";
import { organize } from "./symbols/program.js";

export { planToJson } from "./plan-json.js";
export { METHODS } from "./model/solver-options.js";
export { DEFAULT_COMPILE_LIMITS };

export interface CheckOptions {
  file?: string;
  limits?: Partial<CompileLimits>;
  /** Values to check with, in place of the source's own. */
  overrides?: Overrides;
}

function lowerProblem(context: Context, overrides: Overrides, meshIsGiven: boolean): Lowered {
  const model = modelProblem(context, overrides, meshIsGiven);
  checkModel(model);
  noteSlips(model);
  return lowerModel(model);
}

/** Throws an OcpError with every fault that it can find without a mesh. */
export function checkProblem(
  text: string,
  { file, limits: wanted, overrides = {} }: CheckOptions = {},
): CheckedProblem {
  const limits: CompileLimits = {
    sourceBytes: wanted?.sourceBytes ?? DEFAULT_COMPILE_LIMITS.sourceBytes,
    nesting: wanted?.nesting ?? DEFAULT_COMPILE_LIMITS.nesting,
    expressionSize: wanted?.expressionSize ?? DEFAULT_COMPILE_LIMITS.expressionSize,
    steps: wanted?.steps ?? DEFAULT_COMPILE_LIMITS.steps,
  };
  if (text.length > limits.sourceBytes || Buffer.byteLength(text) > limits.sourceBytes) {
    throw failure("source-too-large", { limit: limits.sourceBytes }, { file });
  }
  const source = new Source(text);
  const firstReport = new Report(source, file);
  const program = organize(parseStatements(firstReport, limits.nesting), firstReport);

  const pass = <T>(
    mesh: MeshFacts | null,
    work: (context: Context) => T,
    report = new Report(source, file),
    timedFiles?: string[],
  ): T => {
    const result = report.attempt(() => {
      try {
        return work(new Context(program, report, limits, mesh, timedFiles));
      } catch (error) {
        if (!(error instanceof GraphTooLarge)) throw error;
        return report.refuse("problem-too-large", { limit: mostOperations(limits) }, program.time ?? program.cost);
      }
    });
    if (result === undefined || report.errors.length > 0) throw report.toError();
    return result;
  };
  const { params, notices } = pass(null, (context) => lowerProblem(context, overrides, false), firstReport);

  return {
    names: {
      state: program.state?.name.text ?? "",
      control: (program.controls.find(({ uniform }) => !uniform) ?? program.controls[0]).name.text,
    },
    params,
    notices,
    inputs: program.inputs.map((name) => ({ name: name.text, span: source.span(name) })),
    domain: (overrides) => pass(null, (context) => modelDomain(context, overrides)),
    lower(overrides, mesh, timedFiles) {
      if (!mesh && !program.domain)
        throw failure("missing-domain", {}, { file, span: source.span({ start: 0, end: 0 }) });
      return pass(mesh, (context) => lowerProblem(context, overrides, mesh !== null), undefined, timedFiles);
    },
  };
}

// Solves every stress problem in this process, and reports each class and each problem that stands out.
import { count, figure, median, table } from "../harness/format.js";
import { loadLibrary } from "../harness/library.js";
import { finestWork } from "../harness/ocpc.js";
import { announce } from "../harness/process.js";
import type { BenchRecord } from "../harness/record.js";
import { CLASSES } from "./classes.js";
import { stressProblems, UNKNOWNS, type StressProblem } from "./problems.js";

const SECONDS = 30;
/** A problem stands out if it takes more than this many times its class's median. */
const SLOW = 10;

interface Outcome extends StressProblem {
  /** The result's, or the code of the error. */
  status: string;
  seconds: number;
  linearIterations?: number;
}

async function attempt(problem: StressProblem): Promise<Outcome> {
  const { solve, OcpError } = await loadLibrary();
  const start = performance.now();
  const ending = await solve(problem.source, { threads: 2, fields: "none", limits: { seconds: SECONDS } }).then(
    (result) => ({ status: result.status, linearIterations: finestWork(result).linearIterations }),
    (error: unknown) => {
      if (!(error instanceof OcpError)) throw error;
      return { status: error.code };
    },
  );
  return { ...problem, ...ending, seconds: (performance.now() - start) / 1000 };
}

const failed = ({ status }: Outcome) => status !== "converged";

export async function benchStress(record: BenchRecord): Promise<void> {
  const unknowns = record.settings.quick ? UNKNOWNS.quick : UNKNOWNS.full;
  const outcomes: Outcome[] = [];
  for (const problem of stressProblems(unknowns)) {
    const outcome = await attempt(problem);
    const { name, status, seconds, linearIterations = "no" } = outcome;
    announce(`stress: ${name} ${status}, ${figure(seconds)} s, ${linearIterations} linear iterations`);
    outcomes.push(outcome);
  }

  const ofClass = (name: string) => outcomes.filter(({ className }) => className === name);
  const typical = (name: string) => median(ofClass(name).map(({ seconds }) => seconds));
  const overMedian = ({ seconds, className }: Outcome) => seconds / typical(className);

  const label = `stress run of ${outcomes.length} problems, about ${count(unknowns)} unknowns each`;
  const converged = outcomes.length - outcomes.filter(failed).length;
  record.result(label, "converged", [converged], { atLeast: outcomes.length });
  record.result(label, "greatest time over its class's median", [Math.max(...outcomes.map(overMedian))], {
    atMost: SLOW,
  });

  const classes = table(
    ["class", "problems", "converged", "median s", "greatest s", "greatest over median", "most linear iterations"],
    Object.keys(CLASSES).map((name) => {
      const members = ofClass(name);
      const greatest = Math.max(...members.map(({ seconds }) => seconds));
      return [
        name,
        `${members.length}`,
        `${members.length - members.filter(failed).length}`,
        ...[typical(name), greatest, greatest / typical(name)].map(figure),
        `${Math.max(...members.map(({ linearIterations = 0 }) => linearIterations))}`,
      ];
    }),
  );
  record.section(
    `### The stress run\n\nTimes are of \`solve\` in one process, which is stopped at ${SECONDS} s. ` +
      `Linear iterations are those on the finest level.\n\n${classes}`,
  );

  const outliers = outcomes.filter((outcome) => failed(outcome) || overMedian(outcome) > SLOW);
  if (outliers.length === 0) return;
  record.section(
    table(
      ["problem that failed or was slow", "status", "seconds", "over median", "linear iterations", "traits"],
      outliers.map((outcome) => [
        outcome.name,
        outcome.status,
        ...[outcome.seconds, overMedian(outcome)].map(figure),
        `${outcome.linearIterations ?? ""}`,
        outcome.traits,
      ]),
    ),
  );
}

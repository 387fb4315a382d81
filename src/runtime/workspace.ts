// Takes a checked problem through the addon, and keeps its mesh and session for the next solve.
import type { CheckedProblem, Lowered } from "../compiler/lowered.js";
import { diagnostic, failure } from "../diagnostics/catalogue.js";
import { OcpError, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Measurements } from "../input/samples/index.js";
import type { Dimension, MeshData, SolveData } from "../plan/data.js";
import type { AssemblyReport, Iteration, MeshArrays, MeshSummary } from "../plan/outcome.js";
import { buildResult, rimReach } from "./build-result.js";
import { coverageNotices } from "./coverage.js";
import { curveCoverage } from "./curve-coverage.js";
import { checkInputNames, hasFunctionInput, inputValues } from "./inputs.js";
import { resultBytesPerNode } from "./memory-estimate.js";
import { MemoryPlan } from "./memory-plan.js";
import { NativeFault, NativeSession } from "./native-session.js";
import type { Operation } from "./operation.js";
import { pointData, readingInputs } from "./point-data.js";
import type { Cluster } from "./ranks/cluster.js";
import type { ReadMesh, ReadTable } from "./read-job.js";
import type { Result, ResultMesh } from "./result.js";
import type { Session } from "./session.js";
import { usesRanks } from "./settings.js";
import { Sources } from "./sources.js";
import { timeCoverage } from "./time-coverage.js";

/** The problem with one call's parameters filled in. */
interface Instance {
  given: ReadMesh | null;
  lowered: Lowered;
  dimension: Dimension;
  sensors: (Measurements | undefined)[];
  tables: ReadTable[];
}

interface Opened {
  session: Session;
  /** With `data`, all that the mesh was made from. */
  key: string;
  data: MeshData | undefined;
  mesh: ResultMesh;
}

/** All that a call to the addon needs. */
interface Ready {
  opened: Opened;
  lowered: Lowered;
  request: Pick<Lowered, "assembly" | "solver"> & { data: SolveData; factorBytes: number; keepsHistory: boolean };
  /** Those of the compiler and the readers, followed by the report's. */
  notices: (report: AssemblyReport) => Diagnostic[];
}

export class Workspace {
  readonly #sources = new Sources();
  #opened: Opened | undefined;

  /**
   * A reusable workspace exports its mesh, and has the addon keep what a warm start needs. If a call asks for ranks and
   * no `cluster` is given, it makes its own.
   */
  constructor(
    private readonly problem: CheckedProblem,
    private readonly reusable: boolean,
    private cluster?: Cluster,
  ) {}

  /** The mesh of the last call that got as far as making one. */
  get mesh(): ResultMesh | undefined {
    return this.#opened?.mesh;
  }

  async lower(operation: Operation): Promise<Instance> {
    const { params, solver, refine, refineTime } = operation.settings;
    const domain = this.problem.domain({ params, solver, refine, refineTime });
    const given = await this.#sources.mesh(domain, operation);
    const facts = given && { ...given.mesh, unusable: given.unusable };
    let lowered = this.problem.lower({ params, solver, refine, refineTime }, facts);
    const { shape } = lowered.assembly.mesh;
    const dimension = given?.mesh.dimension ?? (shape.kind === "grid" ? (shape.cells.length as Dimension) : 2);
    const sensors = await this.#sources.sensors(lowered, dimension, operation);
    const tables = await this.#sources.tables(lowered, dimension, operation);
    const timedFiles = [
      ...lowered.points.flatMap(({ source }, index) => (sensors[index]?.times && "path" in source ? source.path : [])),
      ...lowered.tables.flatMap(({ path }, index) => ("times" in tables[index].table ? path : [])),
    ];
    if (timedFiles.length > 0) lowered = this.problem.lower({ params, solver, refine, refineTime }, facts, timedFiles);
    return { given, lowered, dimension, sensors, tables };
  }

  /** Assembles all that waits for no missing input, with the multigrid levels if reusable. Gives the notices. */
  async prepare(operation: Operation): Promise<Diagnostic[]> {
    checkInputNames(this.problem, operation.settings, false);
    return this.#withSession(operation, async ({ opened, request, notices }) => {
      const solver = this.reusable ? request.solver : null;
      return notices(await opened.session.prepare({ ...request, solver }, operation));
    });
  }

  async solve(operation: Operation): Promise<Result> {
    checkInputNames(this.problem, operation.settings, true);
    const { fields = "solution", warmStart = true, onProgress } = operation.settings;
    const start = warmStart === "shift" ? "shifted" : warmStart ? "warm" : "cold";
    const before = this.#opened;
    return this.#withSession(operation, async ({ opened, request, notices, lowered }) => {
      const resultBytes = opened.mesh.nodes * resultBytesPerNode(lowered.assembly, fields);
      if (!request.keepsHistory && resultBytes > operation.limits.totalMemoryBytes) {
        const sizes = { needed: resultBytes, limit: operation.limits.totalMemoryBytes };
        throw failure("result-too-large", sizes, { file: operation.settings.file });
      }
      const listening: Promise<unknown>[] = [];
      const report = async (iteration: Iteration) => {
        try {
          operation.throwIfStopped();
          await onProgress?.(iteration);
        } catch (error) {
          operation.stop(error);
        }
      };
      const exportMesh = fields !== "none" && opened.mesh.points.length === 0;
      const { outcome, mesh: arrays } = await opened.session.solve(
        { ...request, fields, start, exportMesh, reusable: this.reusable, reportProgress: Boolean(onProgress) },
        operation,
        (iteration) => listening.push(report(iteration)),
      );
      await operation.wait(Promise.all(listening));
      if (opened !== before) outcome.assembly.rebuilt = [...new Set(["mesh", ...outcome.assembly.rebuilt])];
      // Ranks may have kept the fields that were asked for.
      const held = exportMesh && !arrays ? "none" : fields;
      const mesh = exportMesh || held === "none" ? withArrays(opened.mesh, arrays) : { ...opened.mesh };
      const groups = opened.data?.groups ?? [];
      const { names } = this.problem;
      const { curves, points } = request.data;
      const beyond = curveCoverage(lowered, curves, outcome, operation.settings.file);
      const all = [...notices(outcome.assembly), ...beyond];
      const detailed = held === "all";
      return buildResult({ names, lowered, outcome, mesh, groups, points, notices: all, detailed }, operation);
    });
  }

  /** Frees the session, off the event loop. Resolves when its ranks have ended, if it has any. */
  async close(): Promise<void> {
    this.#opened?.session.close();
    await this.cluster?.close();
  }

  async #withSession<T>(operation: Operation, use: (ready: Ready) => Promise<T>): Promise<T> {
    const instance = await this.lower(operation);
    const { lowered, given, sensors, tables, dimension } = instance;
    const lateStarts = timeCoverage(lowered, tables, operation.settings.file);
    const curves = await this.#sources.curves(lowered, operation);
    this.#sources.sweep();
    const notices = (report: AssemblyReport) => [
      ...lowered.notices,
      ...(given?.notices ?? []),
      ...[...tables, ...curves, ...sensors].flatMap((file) => file?.notices ?? []),
      ...lateStarts,
      ...coverageNotices(lowered, given?.mesh, tables, report, operation.settings.file),
      ...report.notices.map((finding) => lowered.explain(finding)),
    ];
    const memory = new MemoryPlan(lowered, dimension, operation, await this.#ranks(lowered, operation));
    try {
      const opened = await this.#open(instance, memory, operation);
      const inputs = await inputValues(this.problem, opened.mesh, readingInputs(lowered), operation);
      const reach = rimReach(lowered.assembly.mesh, opened.mesh);
      const points = lowered.points.map((request, index) => ({
        ...pointData(request, sensors[index], lowered, this.problem, operation.settings),
        reach,
      }));
      const data = { inputs, tables: tables.map(({ table }) => table), points, curves };
      const { historyBytes, keepsHistory, factorBytes } = memory.forMesh(opened.mesh.nodes);
      const request = { assembly: lowered.assembly, solver: lowered.solver, data, factorBytes, keepsHistory };
      const place = { file: operation.settings.file };
      const ofMemory = keepsHistory
        ? []
        : [diagnostic("checkpointed", { needed: historyBytes, limit: memory.limit }, place)];
      return await use({ opened, lowered, request, notices: (report) => [...notices(report), ...ofMemory] });
    } catch (error) {
      throw error instanceof NativeFault ? explain(error, instance, memory, operation) : error;
    } finally {
      if (this.reusable) this.#opened?.session.rest();
    }
  }

  /** Starts them, unless they still run. Undefined on one machine. */
  async #ranks(lowered: Lowered, operation: Operation) {
    if (!usesRanks(operation.settings)) return undefined;
    this.cluster ??= new (await operation.wait(import("./ranks/cluster.js"))).Cluster();
    return this.cluster.ranksFor(lowered, operation);
  }

  async #open({ lowered, given, dimension }: Instance, memory: MemoryPlan, operation: Operation): Promise<Opened> {
    const plan = lowered.assembly.mesh;
    const { settings } = operation;
    // The mesh of ranks is gathered only if something needs it.
    const showsMesh = this.reusable && !(this.cluster && settings.fields === "none");
    const exportMesh = showsMesh || hasFunctionInput(settings);
    // The steps, which a parameter may set, bear on the memory that the session must claim.
    const [key, data] = [JSON.stringify([plan, lowered.assembly.general.times.length]), given?.mesh];
    const kept = this.#opened;
    const serves = kept?.key === key && kept.data === data && !(hasFunctionInput(settings) && !kept.mesh.points.length);
    if (serves && kept.session.wake()) return kept;

    // The old session goes first, or the new one might wait for its memory.
    kept?.session.close();
    const session = this.cluster?.newSession() ?? new NativeSession();
    const request = { plan, dimension, groups: data?.groups ?? [], ...memory.claim, exportMesh };
    try {
      const { summary, mesh } = await operation.timed("mesh", () => session.open(request, data, operation));
      operation.throwIfStopped();
      return (this.#opened = { session, key, data, mesh: withArrays(summarize(summary), mesh) });
    } catch (error) {
      session.close();
      throw error;
    }
  }
}

function summarize({ cells, ...rest }: MeshSummary) {
  return { ...rest, cellCount: cells };
}

function withArrays(summary: Omit<ResultMesh, keyof MeshArrays>, arrays: MeshArrays | null): ResultMesh {
  return { ...summary, points: arrays?.points ?? new Float64Array(), cells: arrays?.cells ?? new Int32Array() };
}

/** The compiler finds the place, but not which limit was the tighter, whose mesh it was, or what emptied a group. */
function explain(
  { finding }: NativeFault,
  { given, lowered }: Instance,
  memory: MemoryPlan,
  { settings }: Operation,
): OcpError {
  const { span, ...unplaced } = lowered.explain(finding);
  const reason = finding.code === "empty-part" && given && whyEmpty(finding.origin, lowered, given);
  if (reason) unplaced.hint = reason;
  if (finding.code === "too-many-nodes" && memory.isTighter) {
    return failure("memory-limit", { detail: finding.detail, limit: memory.limit }, { file: unplaced.file, span });
  }
  const blamesSource = span && !(finding.code === "bad-mesh" && settings.mesh);
  return new OcpError([blamesSource ? { ...unplaced, span } : unplaced]);
}

function whyEmpty(origin: number, { assembly: { parts } }: Lowered, { mesh, unusable }: ReadMesh): string | undefined {
  const part = parts.find((each) => each.origin === origin);
  const first = part?.select === "union" ? parts[part.parts[0]] : part;
  const group = first?.select === "group" ? mesh.groups[first.group] : undefined;
  return group && unusable?.findLast(({ name, tag }) => name === group.name && tag === group.tag)?.reason;
}

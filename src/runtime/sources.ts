// What a problem takes from outside its text: its mesh and its measured data. Each is read once and kept.
import type { DomainRequest, Lowered } from "../compiler/lowered.js";
import { failure, type Place } from "../diagnostics/catalogue.js";
import { OcpError, type Diagnostic, type Span } from "../diagnostics/diagnostic.js";
import { curveOf } from "../input/curve.js";
import type { Measurements } from "../input/samples/index.js";
import type { CurveData, Dimension, MeshData } from "../plan/data.js";
import { maxNodes } from "./limits.js";
import { bytesPerNode } from "./memory-estimate.js";
import type { Operation } from "./operation.js";
import type { Read, ReadMesh, ReadTable } from "./read-job.js";
import { read, readFile } from "./reading.js";

const isInTime = ({ assembly }: Lowered) => assembly.general.times.length > 1;

export class Sources {
  #mesh: { key: string | MeshData; value: ReadMesh } | undefined;
  #files = new Map<string, Read>();
  #earlier = new Map<string, Read>();

  /** Null if the addon generates the mesh. The same request gives the same object. */
  async mesh({ source, span, meshSpan }: DomainRequest, operation: Operation): Promise<ReadMesh | null> {
    const { settings, limits } = operation;
    if (settings.mesh) return this.#callerMesh(settings.mesh, operation);
    if (source.kind === "generated" || source.kind === "none") return null;
    const key = JSON.stringify(source);
    if (this.#mesh?.key === key) return this.#mesh.value;

    const most = maxNodes(limits, bytesPerNode(2));
    const value = await readAt({ file: settings.file, span }, operation, async () => {
      if (source.kind === "polygon") {
        return read({ ...source, maxNodes: most }, operation).catch((error: unknown) => {
          if (!(error instanceof OcpError && error.code === "polygon-too-many-nodes")) throw error;
          throw new OcpError(error.diagnostics.map((each) => ({ ...each, span: meshSpan ?? span })));
        });
      }
      const bounds = { maxNodes: most, maxCells: limits.cells, maxBytes: limits.fileBytes };
      return readFile({ kind: "mesh", name: source.path, scale: source.scale, ...bounds }, operation);
    });
    this.#mesh = { key, value };
    return value;
  }

  async #callerMesh(mesh: MeshData, operation: Operation): Promise<ReadMesh> {
    if (this.#mesh?.key === mesh) return this.#mesh.value;
    const inspect = () => read({ kind: "arrays", mesh: { ...mesh, groups: [] } }, operation);
    const { notices } = await readAt({ file: operation.settings.file }, operation, inspect);
    return (this.#mesh = { key: mesh, value: { mesh, notices } }).value;
  }

  async tables(lowered: Lowered, dimension: Dimension, operation: Operation): Promise<ReadTable[]> {
    const tables: ReadTable[] = [];
    for (const { path: name, span, ...request } of lowered.tables) {
      const job = { kind: "samples", name, dimension, ...request, isInTime: isInTime(lowered) } as const;
      tables.push(await this.#file(job, span, operation, () => readFile(job, operation)));
    }
    return tables;
  }

  async curves(lowered: Lowered, operation: Operation): Promise<(CurveData & Pick<ReadMesh, "notices">)[]> {
    const curves = [];
    for (const { path: name, from, to, span, origin } of lowered.curves) {
      const job = { kind: "columns" as const, name, columns: [from, to] };
      const curve = await this.#file(job, span, operation, async () => {
        const columns = await readFile(job, operation);
        return { ...curveOf(columns, name), notices: columns.notices };
      });
      curves.push({ ...curve, origin });
    }
    return curves;
  }

  /** For each set of points, its file if it has one. */
  async sensors(lowered: Lowered, dimension: Dimension, operation: Operation): Promise<(Measurements | undefined)[]> {
    const files: (Measurements | undefined)[] = [];
    for (const { source, columns: wanted, span } of lowered.points) {
      if (!("path" in source)) {
        files.push(undefined);
        continue;
      }
      const { path: name, ...placement } = source;
      const columns = wanted.flatMap((column) => ("heading" in column ? [column.heading] : []));
      const job = { kind: "sensors" as const, name, dimension, columns, ...placement, isInTime: isInTime(lowered) };
      files.push(await this.#file(job, span, operation, () => readFile(job, operation)));
    }
    return files;
  }

  /** A parameter may change a scale at every call, so what the last call did not use goes. */
  sweep(): void {
    [this.#earlier, this.#files] = [this.#files, new Map<string, Read>()];
  }

  async #file<T extends Read>(
    job: { name: string },
    span: Span,
    operation: Operation,
    work: () => Promise<T>,
  ): Promise<T> {
    const key = JSON.stringify(job);
    const kept = (this.#files.get(key) ?? this.#earlier.get(key)) as T | undefined;
    const value = kept ?? (await readAt({ file: operation.settings.file, span }, operation, work));
    this.#files.set(key, value);
    return value;
  }
}

/** Gives a reader's errors and notices the place of the statement that asked for it. */
async function readAt<T extends Read>(place: Place, operation: Operation, work: () => Promise<T>): Promise<T> {
  try {
    const value = await operation.timed("read", work);
    return { ...value, notices: value.notices.map((notice) => placed(notice, place)) };
  } catch (error) {
    operation.throwIfStopped();
    const { diagnostics } = error instanceof OcpError ? error : failure("internal", { detail: String(error) });
    throw new OcpError(diagnostics.map((each) => placed(each, place)));
  }
}

/** A diagnostic that has a place keeps it. */
function placed(diagnostic: Diagnostic, { file, span }: Place): Diagnostic {
  return { ...(file === undefined ? {} : { file }), ...(span === undefined ? {} : { span }), ...diagnostic };
}

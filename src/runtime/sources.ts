// What a problem takes from outside its text: its mesh and its measured data. Each is read once and kept.
import type { DomainRequest, Lowered } from "../compiler/lowered.js";
import { failure, type Place } from "../diagnostics/catalogue.js";
import { OcpError, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Dimension, MeshData } from "../plan/data.js";
import { readNamedFile } from "./files.js";
import { bytesPerNode, maxNodes } from "./limits.js";
import type { Operation } from "./operation.js";
import type { Read, ReadMesh, ReadTable } from "./read-job.js";
import { read } from "./reading.js";

export class Sources {
  #mesh: { key: string | MeshData; value: ReadMesh } | undefined;
  #tables = new Map<string, ReadTable>();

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
      const bytes = await readNamedFile(source.path, operation);
      const bounds = { maxNodes: most, maxCells: limits.cells, maxBytes: limits.fileBytes };
      return read({ kind: "mesh", bytes, name: source.path, scale: source.scale, ...bounds }, operation);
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
    const used = new Map<string, ReadTable>();
    for (const { path, span, ...request } of lowered.tables) {
      const key = JSON.stringify([path, request]);
      const table =
        this.#tables.get(key) ??
        (await readAt({ file: operation.settings.file, span }, operation, async () => {
          const bytes = await readNamedFile(path, operation);
          return read({ kind: "samples", bytes, name: path, dimension, ...request }, operation);
        }));
      used.set(key, table);
      tables.push(table);
    }
    // A parameter may change a scale at every call, so the tables of earlier calls go.
    this.#tables = used;
    return tables;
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

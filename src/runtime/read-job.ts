// The work of turning files and polygons into data, described so that a worker thread can take it.
import type { Point2 } from "../compiler/lowered.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { MeshOptions } from "../input/mesh/index.js";
import type {
  ColumnOptions,
  Columns,
  MeasurementOptions,
  Measurements,
  SampleOptions,
  Samples,
} from "../input/samples/index.js";
import type { MeshData, UnusableGroup } from "../plan/data.js";

export type ReadJob =
  | ({ kind: "mesh"; bytes: Uint8Array<ArrayBuffer> } & MeshOptions)
  | { kind: "arrays"; mesh: MeshData }
  | { kind: "polygon"; outer: Point2[]; holes: Point2[][]; size: number | null; maxNodes: number }
  | ({ kind: "samples"; bytes: Uint8Array<ArrayBuffer> } & SampleOptions)
  | ({ kind: "sensors"; bytes: Uint8Array<ArrayBuffer> } & MeasurementOptions)
  | ({ kind: "columns"; bytes: Uint8Array<ArrayBuffer> } & ColumnOptions);

export interface ReadMesh {
  mesh: MeshData;
  notices: Diagnostic[];
  unusable?: UnusableGroup[];
}

export type ReadTable = Samples;

/** Of a mesh that the caller already has, only the notices come back. */
export type Read = ReadMesh | ReadTable | Measurements | Columns | Pick<ReadMesh, "notices">;

export type WorkerReply = { value: Read } | { diagnostics: readonly Diagnostic[] };

/** Each reader is loaded when first needed, so that a run on a generated mesh pays for none. */
export async function runJob(job: ReadJob): Promise<Read> {
  switch (job.kind) {
    case "mesh":
      return (await import("../input/mesh/index.js")).readMesh(job.bytes, job);
    case "arrays":
      return { notices: (await import("../input/mesh/contact/index.js")).callerMeshNotices(job.mesh) };
    case "polygon":
      return { mesh: (await import("../input/polygon/index.js")).meshPolygon(job, job), notices: [] };
    case "samples":
      return (await import("../input/samples/index.js")).readSamples(job.bytes, job);
    case "sensors":
      return (await import("../input/samples/index.js")).readMeasurements(job.bytes, job);
    case "columns":
      return (await import("../input/samples/index.js")).readColumns(job.bytes, job);
  }
}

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

/** `name` is the file's path as the source gives it. */
export type FileJob =
  | ({ kind: "mesh" } & MeshOptions)
  | ({ kind: "samples" } & SampleOptions)
  | ({ kind: "sensors" } & MeasurementOptions)
  | ({ kind: "columns" } & ColumnOptions);

export type MemoryJob =
  | { kind: "arrays"; mesh: MeshData }
  | { kind: "polygon"; outer: Point2[]; holes: Point2[][]; size: number | null; maxNodes: number };

export type ReadJob = MemoryJob | (FileJob & { bytes: Uint8Array<ArrayBuffer> });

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
export const READERS = {
  mesh: () => import("../input/mesh/index.js"),
  arrays: () => import("../input/mesh/contact/index.js"),
  polygon: () => import("../input/polygon/index.js"),
  samples: loadTables,
  sensors: loadTables,
  columns: loadTables,
};

function loadTables() {
  return import("../input/samples/index.js");
}

export async function runJob(job: ReadJob): Promise<Read> {
  switch (job.kind) {
    case "mesh":
      return (await READERS.mesh()).readMesh(job.bytes, job);
    case "arrays":
      return { notices: (await READERS.arrays()).callerMeshNotices(job.mesh) };
    case "polygon":
      return { mesh: (await READERS.polygon()).meshPolygon(job, job), notices: [] };
    case "samples":
      return (await READERS.samples()).readSamples(job.bytes, job);
    case "sensors":
      return (await READERS.sensors()).readMeasurements(job.bytes, job);
    case "columns":
      return (await READERS.columns()).readColumns(job.bytes, job);
  }
}

// The work of turning files and polygons into data, described so that a worker thread can take it.
import type { Point2 } from "../compiler/lowered.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { SampleOptions, Samples } from "../input/samples/index.js";
import type { MeshData } from "../plan/data.js";

export type ReadJob =
  | { kind: "gmsh"; bytes: Uint8Array<ArrayBuffer>; name: string; scale: number; maxNodes: number; maxCells: number }
  | { kind: "polygon"; outer: Point2[]; holes: Point2[][]; size: number | null; maxNodes: number }
  | ({ kind: "samples"; bytes: Uint8Array<ArrayBuffer> } & SampleOptions);

export interface ReadMesh {
  mesh: MeshData;
  notices: Diagnostic[];
}

export type ReadTable = Samples;

export type WorkerReply = { value: ReadMesh | ReadTable } | { diagnostics: readonly Diagnostic[] };

/** Each reader is loaded when first needed, so that a run on a generated mesh pays for none. */
export async function runJob(job: ReadJob): Promise<ReadMesh | ReadTable> {
  switch (job.kind) {
    case "gmsh":
      return (await import("../input/gmsh/index.js")).readGmsh(job.bytes, job);
    case "polygon":
      return { mesh: (await import("../input/polygon/index.js")).meshPolygon(job, job), notices: [] };
    case "samples":
      return (await import("../input/samples/index.js")).readSamples(job.bytes, job);
  }
}

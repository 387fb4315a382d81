// Runs a read job at once if it is small, and on a worker thread if it would stall the event loop.
import { Buffer } from "node:buffer";
import { OcpError } from "../diagnostics/diagnostic.js";
import type { Columns, Measurements } from "../input/samples/index.js";
import { readNamedFile } from "./files.js";
import type { Operation } from "./operation.js";
import { runJob, type FileJob, type MemoryJob, type Read, type ReadMesh, type ReadTable } from "./read-job.js";
import { ReaderThread } from "./reader-thread.js";

/** Up to these sizes a job takes less time than a worker needs to start. */
const SMALL_BYTES = { mesh: 2 ** 18, samples: 2 ** 15, sensors: 2 ** 15, columns: 2 ** 15 };
const SMALL_ARRAY_INDICES = 2 ** 14;
const SMALL_POLYGON_NODES = 1000;

export function read(job: MemoryJob & { kind: "polygon" }, operation: Operation): Promise<ReadMesh>;
export function read(job: MemoryJob & { kind: "arrays" }, operation: Operation): Promise<Pick<ReadMesh, "notices">>;
export async function read(job: MemoryJob, operation: Operation): Promise<Read> {
  if (job.kind === "arrays") {
    if (job.mesh.cells.length <= SMALL_ARRAY_INDICES) return runJob(job);
  } else if (job.outer.length + job.holes.flat().length <= SMALL_POLYGON_NODES) {
    // Only meshing tells how many nodes a polygon's narrow places need.
    try {
      return await runJob({ ...job, maxNodes: Math.min(job.maxNodes, SMALL_POLYGON_NODES) });
    } catch (error) {
      const outgrown = error instanceof OcpError && error.code === "polygon-too-many-nodes";
      if (!outgrown || job.maxNodes <= SMALL_POLYGON_NODES) throw error;
    }
  }
  return new ReaderThread(job.kind).run(job, operation);
}

export function readFile(job: FileJob & { kind: "samples" }, operation: Operation): Promise<ReadTable>;
export function readFile(job: FileJob & { kind: "sensors" }, operation: Operation): Promise<Measurements>;
export function readFile(job: FileJob & { kind: "columns" }, operation: Operation): Promise<Columns>;
export function readFile(job: FileJob & { kind: "mesh" }, operation: Operation): Promise<ReadMesh>;
export async function readFile(job: FileJob, operation: Operation): Promise<Read> {
  let thread: ReaderThread | undefined;
  // The thread starts while the bytes come in, which takes about as long.
  const bytes = await readNamedFile(job.name, operation, (size) => {
    if (size > SMALL_BYTES[job.kind]) thread = new ReaderThread(job.kind);
  }).catch((error: unknown) => {
    thread?.cancel();
    throw error;
  });
  if (!thread && isCompressed(bytes)) thread = new ReaderThread(job.kind);
  return thread ? thread.run({ ...job, bytes }, operation) : runJob({ ...job, bytes });
}

/** A compressed .vtu may hold a thousand times its size. */
function isCompressed(bytes: Uint8Array): boolean {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).includes("compressor");
}

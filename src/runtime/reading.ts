// Runs a read job at once if it is small, and on a worker thread if it would stall the event loop.
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { failure } from "../diagnostics/catalogue.js";
import { OcpError } from "../diagnostics/diagnostic.js";
import type { Columns, Measurements } from "../input/samples/index.js";
import type { Operation } from "./operation.js";
import { packageRoot } from "./package.js";
import { runJob, type Read, type ReadJob, type ReadMesh, type ReadTable, type WorkerReply } from "./read-job.js";
import { resources } from "./resources.js";

/** Up to these sizes a job takes less time than a worker needs to start. */
const SMALL_BYTES = { mesh: 2 ** 18, samples: 2 ** 15, sensors: 2 ** 15, columns: 2 ** 15 };
const SMALL_ARRAY_INDICES = 2 ** 14;
const SMALL_POLYGON_NODES = 1000;

/** Jobs that wait for one of the workers, of which there is one a core. */
const waiting = new Set<() => void>();
let workers = 0;

export function read(job: ReadJob & { kind: "samples" }, operation: Operation): Promise<ReadTable>;
export function read(job: ReadJob & { kind: "sensors" }, operation: Operation): Promise<Measurements>;
export function read(job: ReadJob & { kind: "columns" }, operation: Operation): Promise<Columns>;
export function read(job: ReadJob & { kind: "mesh" | "polygon" }, operation: Operation): Promise<ReadMesh>;
export function read(job: ReadJob & { kind: "arrays" }, operation: Operation): Promise<Pick<ReadMesh, "notices">>;
export async function read(job: ReadJob, operation: Operation): Promise<Read> {
  if (job.kind === "arrays") {
    if (job.mesh.cells.length <= SMALL_ARRAY_INDICES) return runJob(job);
  } else if (job.kind !== "polygon") {
    if (job.bytes.length <= SMALL_BYTES[job.kind] && !isCompressed(job.bytes)) return runJob(job);
  } else if (job.outer.length + job.holes.flat().length <= SMALL_POLYGON_NODES) {
    // Only meshing tells how many nodes a polygon's narrow places need.
    try {
      return await runJob({ ...job, maxNodes: Math.min(job.maxNodes, SMALL_POLYGON_NODES) });
    } catch (error) {
      const outgrown = error instanceof OcpError && error.code === "polygon-too-many-nodes";
      if (!outgrown || job.maxNodes <= SMALL_POLYGON_NODES) throw error;
    }
  }
  return readOnWorker(job, operation);
}

/** A compressed .vtu may hold a thousand times its size. */
function isCompressed(bytes: Uint8Array): boolean {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).includes("compressor");
}

async function readOnWorker(job: ReadJob, operation: Operation): Promise<Read> {
  let worker: Worker | undefined;
  let start!: () => void;
  const reply = new Promise<WorkerReply>((resolve, reject) => {
    start = () => {
      try {
        worker = startWorker(job);
      } catch (error) {
        return reject(workerFailure(error as Error));
      }
      workers++;
      worker.on("message", resolve);
      worker.on("error", (error) => reject(workerFailure(error)));
      worker.on("exit", () => {
        reject(failure("internal", { detail: "a reader's thread ended without an answer" }));
        workers--;
        startWaitingJobs();
      });
    };
  });
  waiting.add(start);
  startWaitingJobs();
  const answer = await operation.wait(reply, () => {
    waiting.delete(start);
    void worker?.terminate();
  });
  if ("diagnostics" in answer) throw new OcpError(answer.diagnostics);
  return answer.value;
}

function startWaitingJobs(): void {
  for (const start of waiting) {
    if (workers >= resources().cores) return;
    waiting.delete(start);
    start();
  }
}

function startWorker(job: ReadJob): Worker {
  // The host's own flags, such as its preloads or --input-type, are not meant for this worker.
  const options = { workerData: job, transferList: "bytes" in job ? [job.bytes.buffer] : [], execArgv: [] };
  const urlOf = (path: string) => JSON.stringify(pathToFileURL(join(packageRoot, path)));
  // Run from the sources, the worker needs a loader of TypeScript too.
  const code = import.meta.url.endsWith(".ts")
    ? `(await import(${urlOf("node_modules/tsx/dist/esm/api/index.mjs")})).register();
       await import(${urlOf("src/runtime/read-worker.ts")});`
    : `await import(${urlOf("dist/read-worker.js")});`;
  // NODE_OPTIONS still applies, and an --input-type there forbids a file as the entry point.
  return new Worker(new URL(`data:text/javascript,${encodeURIComponent(code)}`), options);
}

function workerFailure(error: NodeJS.ErrnoException): OcpError {
  const exhausted =
    /^ERR_WORKER_(OUT_OF_MEMORY|INIT_FAILED)$/.test(error.code ?? "") || /allocation/.test(error.message);
  return failure(exhausted ? "out-of-memory" : "internal", { detail: `reading failed: ${error.message}` });
}

// The entry point of a worker thread that runs one job.
import { parentPort, workerData } from "node:worker_threads";
import { OcpError } from "../diagnostics/diagnostic.js";
import { runJob, type ReadJob, type WorkerReply } from "./read-job.js";

function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(buffersIn) : [];
}

const reply: WorkerReply = await runJob(workerData as ReadJob).then(
  (value) => ({ value }),
  (error: unknown) => {
    if (error instanceof OcpError) return { diagnostics: error.diagnostics };
    throw error;
  },
);
parentPort?.postMessage(reply, [...new Set(buffersIn(reply))]);

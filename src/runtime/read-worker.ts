// The entry point of a worker thread that runs one job.
import { once } from "node:events";
import { parentPort, workerData } from "node:worker_threads";
import { OcpError } from "../diagnostics/diagnostic.js";
import { READERS, runJob, type ReadJob, type WorkerReply } from "./read-job.js";

function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(buffersIn) : [];
}

async function serve(): Promise<void> {
  await READERS[workerData as ReadJob["kind"]]();
  const [job] = (await once(parentPort!, "message")) as [ReadJob];
  const reply: WorkerReply = await runJob(job).then(
    (value) => ({ value }),
    (error: unknown) => {
      if (error instanceof OcpError) return { diagnostics: error.diagnostics };
      throw error;
    },
  );
  parentPort!.postMessage(reply, [...new Set(buffersIn(reply))]);
}

// An exception reaches the thread's owner whatever the host does with unhandled rejections.
serve().catch((error: unknown) => {
  process.nextTick(() => {
    throw error;
  });
});

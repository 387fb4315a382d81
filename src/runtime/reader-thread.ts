// A worker thread for one read job. It may be started before the job is ready.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { failure } from "../diagnostics/catalogue.js";
import { OcpError } from "../diagnostics/diagnostic.js";
import type { Operation } from "./operation.js";
import { packageRoot } from "./package.js";
import type { Read, ReadJob, WorkerReply } from "./read-job.js";
import { resources } from "./resources.js";

/** Threads that wait for their turn, as there is one a core. */
const waiting = new Set<() => void>();
let workers = 0;

export class ReaderThread {
  readonly #reply: Promise<WorkerReply>;
  #start!: () => void;
  #worker: Worker | undefined;
  #job: ReadJob | undefined;

  constructor(kind: ReadJob["kind"]) {
    this.#reply = new Promise((resolve, reject) => {
      this.#start = () => {
        try {
          this.#worker = startWorker(kind);
        } catch (error) {
          return reject(workerFailure(error as Error));
        }
        workers++;
        this.#worker.on("message", resolve);
        this.#worker.on("error", (error) => reject(workerFailure(error)));
        this.#worker.on("exit", () => {
          reject(failure("internal", { detail: "a reader's thread ended without an answer" }));
          workers--;
          startWaiting();
        });
        this.#sendJob();
      };
    });
    // A thread may end before it has a job, when nobody waits for it yet.
    this.#reply.catch(() => undefined);
    waiting.add(this.#start);
    startWaiting();
  }

  async run(job: ReadJob, operation: Operation): Promise<Read> {
    this.#job = job;
    this.#sendJob();
    const answer = await operation.wait(this.#reply, () => this.cancel());
    if ("diagnostics" in answer) throw new OcpError(answer.diagnostics);
    return answer.value;
  }

  cancel(): void {
    waiting.delete(this.#start);
    void this.#worker?.terminate();
  }

  /** Once there are both a job and a worker. */
  #sendJob(): void {
    const job = this.#job;
    try {
      if (job) this.#worker?.postMessage(job, "bytes" in job ? [job.bytes.buffer] : []);
    } catch (error) {
      this.#worker?.emit("error", error);
      this.cancel();
    }
  }
}

function startWaiting(): void {
  for (const start of waiting) {
    if (workers >= resources().cores) return;
    waiting.delete(start);
    start();
  }
}

function startWorker(kind: ReadJob["kind"]): Worker {
  // The host's own flags, such as its preloads or --input-type, are not meant for this worker.
  const options = { workerData: kind, execArgv: [] };
  // NODE_OPTIONS still applies. An --input-type there forbids a file as the entry point, and may take `require` away.
  if (!import.meta.url.endsWith(".ts")) {
    const path = JSON.stringify(join(packageRoot, "dist", "read-worker.cjs"));
    const code = `process.getBuiltinModule("node:module").createRequire(${path})(${path});`;
    return new Worker(code, { ...options, eval: true });
  }
  // Run from the sources, the worker needs a loader of TypeScript too.
  const urlOf = (path: string) => JSON.stringify(pathToFileURL(join(packageRoot, path)));
  const code = `(await import(${urlOf("node_modules/tsx/dist/esm/api/index.mjs")})).register();
    await import(${urlOf("src/runtime/read-worker.ts")});`;
  return new Worker(new URL(`data:text/javascript,${encodeURIComponent(code)}`), options);
}

function workerFailure(error: NodeJS.ErrnoException): OcpError {
  const exhausted =
    /^ERR_WORKER_(OUT_OF_MEMORY|INIT_FAILED)$/.test(error.code ?? "") || /allocation/.test(error.message);
  return failure(exhausted ? "out-of-memory" : "internal", { detail: `reading failed: ${error.message}` });
}

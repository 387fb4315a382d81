// A session of the addon, with promises in place of listeners.
import type { MeshData } from "../plan/data.js";
import type { FaultCode, Finding, Iteration } from "../plan/outcome.js";
import { loadAddon, type NativeCalls, type NativeHandle, type NativeMethods } from "./addon.js";
import type { Operation } from "./operation.js";
import type { Requests, Session } from "./session.js";

/** The most elements that cross to the addon in one turn of the event loop. */
const SLICE_LENGTH = 2 ** 19;
/** How long a session is idle before it may be dropped, so that one used in quick steps is not rebuilt at each. */
const REST_AFTER_MS = 1000;

/** What the addon refused, before the compiler has found its place in the source. */
export class NativeFault extends Error {
  constructor(readonly finding: Finding<FaultCode>) {
    super(finding.detail);
  }
}

export class NativeSession implements Session {
  readonly #handle: NativeHandle;
  /** Settles when the addon has ended the last call, which for a cancelled one is after its caller was told. */
  #idle: Promise<unknown> = Promise.resolve();
  #restTimer: NodeJS.Timeout | undefined;

  constructor(addon = loadAddon()) {
    this.#handle = new addon.Session();
  }

  async open(request: Requests["open"], data: MeshData | undefined, operation: Operation) {
    if (data) await this.stage(data, operation);
    return this.call("open", request, operation);
  }

  prepare(request: Requests["prepare"], operation: Operation) {
    return this.call("prepare", request, operation);
  }

  solve(request: Requests["solve"], operation: Operation, onIteration: (iteration: Iteration) => void) {
    return this.call("solve", request, operation, onIteration);
  }

  async call<Name extends keyof NativeCalls>(
    name: Name,
    request: NativeCalls[Name]["request"],
    operation: Operation,
    onIteration?: (iteration: Iteration) => void,
  ): Promise<NativeCalls[Name]["reply"]> {
    await operation.wait(this.#idle);
    operation.throwIfStopped();
    const methods: NativeMethods = this.#handle;
    const reply = new Promise<NativeCalls[Name]["reply"]>((resolve, reject) => {
      methods[name]({ ...request, threads: operation.settings.threads ?? null }, (...event) => {
        if (event[0] === "progress") onIteration?.(event[1]);
        else if (event[0] === "done") resolve(event[1]);
        else reject(new NativeFault(event[1]));
      });
    });
    this.#idle = reply.then(ignore, ignore);
    return operation.wait(reply, () => this.#handle.cancel());
  }

  /** Copies a mesh's points and cells across, for `open`. */
  async stage(mesh: MeshData, operation: Operation): Promise<void> {
    for (const array of ["points", "cells"] as const) {
      const total = mesh[array].length;
      for (let start = 0; start < total; start += SLICE_LENGTH) {
        await this.call("stage", { array, slice: mesh[array].subarray(start, start + SLICE_LENGTH), total }, operation);
      }
    }
  }

  rest(): void {
    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => this.#handle.rest() || this.rest(), REST_AFTER_MS).unref();
  }

  wake(): boolean {
    clearTimeout(this.#restTimer);
    return this.#handle.wake();
  }

  close(): void {
    clearTimeout(this.#restTimer);
    this.#handle.close();
  }
}

function ignore(): void {}

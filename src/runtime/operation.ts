// One call of the API while it runs: what can stop it, and where its time goes.
import { diagnostic, failure } from "../diagnostics/catalogue.js";
import { OcpError } from "../diagnostics/diagnostic.js";
import { resolveLimits, type Limits } from "./limits.js";
import type { Settings } from "./settings.js";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** One listener serves all the calls that share a signal, since Node prints a warning at the eleventh. */
const operationsOfSignal = new WeakMap<AbortSignal, Set<Operation>>();

export class Operation {
  readonly limits: Limits;
  readonly #started = performance.now();
  readonly #seconds: Record<string, number> = {};
  readonly #onStop = new Set<(reason: unknown) => void>();
  #stopped: { reason: unknown } | undefined;

  constructor(readonly settings: Settings) {
    this.limits = resolveLimits(settings.limits);
  }

  /** Runs `work` under the signal and the time limit. It must wait for nothing except through `wait`. */
  async run<T>(work: () => Promise<T>): Promise<T> {
    const { signal } = this.settings;
    if (signal?.aborted) throw cancelled(signal);
    const siblings = signal && operationsOf(signal).add(this);
    const { seconds } = this.limits;
    const left = this.#started + 1000 * seconds - performance.now();
    const timer =
      left > LONGEST_TIMER_MS
        ? undefined
        : setTimeout(() => this.stop(failure("time-limit", { seconds })), Math.max(left, 0));
    try {
      const value = await work();
      this.throwIfStopped();
      return value;
    } finally {
      clearTimeout(timer);
      siblings?.delete(this);
    }
  }

  /** The first reason given is the one that the call rejects with. */
  stop(reason: unknown): void {
    if (this.#stopped) return;
    this.#stopped = { reason };
    for (const listener of this.#onStop) listener(reason);
  }

  throwIfStopped(): void {
    if (this.#stopped) throw this.#stopped.reason;
  }

  /** Rejects as soon as the operation stops, without waiting for `cancel` to take effect. */
  async wait<T>(promise: Promise<T>, cancel?: () => void): Promise<T> {
    let listener!: (reason: unknown) => void;
    try {
      return await new Promise<T>((resolve, reject) => {
        promise.then(resolve, reject);
        listener = (reason) => {
          // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- a callback may throw anything
          reject(reason);
          cancel?.();
        };
        if (this.#stopped) listener(this.#stopped.reason);
        else this.#onStop.add(listener);
      });
    } finally {
      this.#onStop.delete(listener);
    }
  }

  /** Gives the event loop a turn. */
  pause(): Promise<void> {
    return this.wait(new Promise((resolve) => setImmediate(resolve)));
  }

  async timed<T>(stage: string, work: () => Promise<T>): Promise<T> {
    const began = performance.now();
    const value = await work();
    this.#seconds[stage] = (this.#seconds[stage] ?? 0) + (performance.now() - began) / 1000;
    return value;
  }

  seconds(): Record<string, number> & { total: number } {
    return { ...this.#seconds, total: (performance.now() - this.#started) / 1000 };
  }
}

function operationsOf(signal: AbortSignal): Set<Operation> {
  const known = operationsOfSignal.get(signal);
  if (known) return known;
  const operations = new Set<Operation>();
  operationsOfSignal.set(signal, operations);
  signal.addEventListener("abort", () => operations.forEach((each) => each.stop(cancelled(signal))), { once: true });
  return operations;
}

function cancelled(signal: AbortSignal): OcpError {
  return new OcpError([diagnostic("cancelled", { detail: "its signal was aborted" })], { cause: signal.reason });
}

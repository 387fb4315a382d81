// The ranks of one launch, which take one request at a time. Whatever goes wrong ends them all, since the others may be
// waiting for the one that failed.
import { rm } from "node:fs/promises";
import { failure } from "../../diagnostics/catalogue.js";
import { OcpError } from "../../diagnostics/diagnostic.js";
import type { Iteration } from "../../plan/outcome.js";
import { NativeFault } from "../native-session.js";
import type { Operation } from "../operation.js";
import { Launch } from "./launch.js";
import { Inbox, Outbox } from "./mailbox.js";
import { repliesIn, requestsIn, type Greeting, type Reply, type Request } from "./protocol.js";
import { GRACE_MS, unusableScratch } from "./scratch.js";

export interface Listener<Value> {
  /** Called for each rank as its answer comes, so that no more than one answer is held. */
  onAnswer?: (value: Value, rank: number) => void;
  onIteration?: ((iteration: Iteration) => void) | undefined;
}

export class Ranks {
  readonly #launch: Launch;
  readonly #requests: Outbox<Request>;
  readonly #replies: Inbox<Reply>;
  readonly #greetings = new Map<number, Greeting>();
  /** Unknown until a rank tells, if the launcher alone was given. */
  #size: number | undefined;
  #state: "busy" | "idle" | "ending" = "busy";

  private constructor({ settings }: Operation) {
    this.#launch = new Launch(settings);
    this.#requests = new Outbox(requestsIn(this.#launch.folder), "caller");
    this.#replies = new Inbox(repliesIn(this.#launch.folder));
    this.#size = settings.ranks;
  }

  static async start(operation: Operation): Promise<Ranks> {
    operation.throwIfStopped();
    const ranks = new Ranks(operation);
    await ranks.#exchange(null, operation, {});
    return ranks;
  }

  get size(): number {
    return this.#greetings.size;
  }

  /** What one rank may take: the least share that any has of its host. */
  get memoryBytes(): number {
    const greetings = [...this.#greetings.values()];
    const onHost = new Map<string, number>();
    for (const { host } of greetings) onHost.set(host, (onHost.get(host) ?? 0) + 1);
    const shares = greetings.map(({ host, memoryBytes }) => memoryBytes / (onHost.get(host) ?? 1));
    return Math.floor(shares.reduce((least, share) => Math.min(least, share)));
  }

  get areAlive(): boolean {
    return this.#state !== "ending" && this.#launch.isRunning;
  }

  /** Resolves when every rank has answered. If it rejects, the ranks have ended. */
  ask<Value>(request: Request, operation: Operation, listener: Listener<Value> = {}): Promise<void> {
    return this.#exchange(request, operation, listener as Listener<unknown>);
  }

  /** Idle ranks leave in order, so that the launcher and its scheduler see a success. Never rejects. */
  async close(): Promise<void> {
    const wereIdle = this.#state === "idle";
    this.#state = "ending";
    if (wereIdle) {
      this.#launch.hold(true);
      const timer = setTimeout(() => void this.#launch.kill(), GRACE_MS);
      await this.#requests.send({ kind: "leave" }).catch(() => this.#launch.kill());
      await this.#launch.ended;
      clearTimeout(timer);
    }
    await this.#launch.kill();
  }

  async #exchange(request: Request | null, operation: Operation, listener: Listener<unknown>): Promise<void> {
    if (this.#state === "idle") this.#state = "busy";
    this.#launch.hold(true);
    try {
      const sent = request && (await this.#onFiles(() => this.#requests.send(request), operation));
      this.#replies.expectSoon();
      for (let answers = 0; answers < (this.#size ?? 1);) {
        await operation.wait(this.#replies.pause());
        if (!this.#launch.isRunning) throw await this.#death();
        const replies = this.#replies.receive();
        for (let next; !(next = await this.#onFiles(() => replies.next(), operation)).done;) {
          const { message, path } = next.value;
          if (this.#take(message, listener)) answers++;
          await this.#onFiles(() => rm(path), operation);
        }
      }
      if (sent) await this.#onFiles(() => rm(sent), operation);
      if (this.#state === "busy") {
        this.#state = "idle";
        this.#launch.hold(false);
      }
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** Whether it is the rank's answer. */
  #take(reply: Reply, { onAnswer, onIteration }: Listener<unknown>): boolean {
    if (reply.kind === "fault") throw new NativeFault(reply.finding);
    if (reply.kind === "failure") throw new OcpError(reply.diagnostics);
    if (reply.kind === "progress") onIteration?.(reply.iteration);
    else if (reply.kind === "joined") this.#greet(reply.rank, reply.greeting);
    else onAnswer?.(reply.value, reply.rank);
    return reply.kind !== "progress";
  }

  #greet(rank: number, greeting: Greeting): void {
    const [wanted, isTwin] = [(this.#size ??= greeting.size), this.#greetings.has(rank)];
    if (greeting.size !== wanted || isTwin) {
      const facts = { command: this.#launch.command, size: greeting.size, wanted: isTwin ? null : wanted };
      throw failure("wrong-rank-count", facts);
    }
    this.#greetings.set(rank, greeting);
  }

  /** The keeper removes the files when the launcher ends, so that is what a missing one means. */
  async #onFiles<T>(work: () => Promise<T>, operation: Operation): Promise<T> {
    try {
      return await operation.wait(work());
    } catch (error) {
      operation.throwIfStopped();
      if ((error as NodeJS.ErrnoException).code === "ENOENT") throw await this.#death();
      throw unusableScratch(this.#launch.folder, error);
    }
  }

  async #death(): Promise<OcpError> {
    await this.#launch.kill();
    const facts = { command: this.#launch.command, status: await this.#launch.ended, output: this.#launch.output };
    return failure(this.size === this.#size ? "rank-died" : "launcher-failed", facts);
  }
}

// The processes of one launch, as the caller sees them: the keeper, and through it the launcher and the ranks.
import { spawn, type ChildProcess } from "node:child_process";
import { existsSync } from "node:fs";
import type { Socket } from "node:net";
import { join } from "node:path";
import { failure } from "../../diagnostics/catalogue.js";
import { mpiAddonPath, packageRoot } from "../package.js";
import { resources } from "../resources.js";
import type { Settings } from "../settings.js";
import { launcherOf } from "./launcher.js";
import { GRACE_MS, makeScratch, removeScratch } from "./scratch.js";

/** Of the launcher's output, for a message. */
const KEPT_CHARACTERS = 2000;
/** For the last output of a keeper that has exited. A process that escaped it may hold its pipes for ever. */
const LAST_WORDS_MS = 200;

const running = new Set<Launch>();

export class Launch {
  readonly folder: string;
  readonly command: string;
  /** Settles when no process or file is left, with the launcher's status. */
  readonly ended: Promise<number | null>;
  readonly #keeper: ChildProcess;
  #output = "";

  constructor(settings: Settings) {
    const addon = mpiAddonPath();
    if (!existsSync(addon)) throw failure("mpi-unavailable", { reason: `there is no ${addon}` });
    const { command, env, scratch } = launcherOf(settings, process.env, resources().cores);
    this.command = command.join(" ");
    this.folder = makeScratch(scratch);
    const script = (name: string) => join(packageRoot, "dist", name);
    const rank = [process.execPath, script("rank.js"), this.folder, addon];
    const output = env.OCPC_DEBUG ? 2 : "pipe";
    // Detached, so that Ctrl-C reaches the caller alone, who may want to go on.
    this.#keeper = spawn(process.execPath, [script("keeper.js"), this.folder, ...command, ...rank], {
      env,
      stdio: ["pipe", output, output],
      detached: true,
    });
    const keep = (text: string) => (this.#output = (this.#output + text).slice(-KEPT_CHARACTERS));
    for (const stream of [this.#keeper.stdout, this.#keeper.stderr]) stream?.setEncoding("utf8").on("data", keep);
    // It fails only if the keeper has ended, which is told otherwise.
    this.#keeper.stdin?.on("error", () => undefined);
    running.add(this);
    this.ended = new Promise<number | null>((resolve) => {
      this.#keeper.on("error", ({ message }) => (keep(message), resolve(null)));
      this.#keeper.on("exit", (status) => setTimeout(resolve, LAST_WORDS_MS, status).unref());
      this.#keeper.on("close", resolve);
    }).finally(() => {
      running.delete(this);
      for (const stream of this.#keeper.stdio) stream?.destroy();
      // The keeper has done so, unless it was killed.
      removeScratch(this.folder);
    });
  }

  get isRunning(): boolean {
    return running.has(this);
  }

  /** The last lines of the launcher and the ranks, without Open MPI's rules. */
  get output(): string {
    return this.#output
      .split(/\r?\n/)
      .filter((line) => /\w/.test(line))
      .join("\n");
  }

  /** Whether these processes keep the caller's alive. */
  hold(holds: boolean): void {
    for (const handle of [this.#keeper, ...(this.#keeper.stdio as (Socket | null)[])]) {
      handle?.[holds ? "ref" : "unref"]();
    }
  }

  guard(start: string): void {
    this.#keeper.stdin?.write(`${JSON.stringify(start)}\n`);
  }

  kill(): Promise<unknown> {
    this.hold(true);
    this.#keeper.stdin?.destroy();
    return this.ended;
  }
}

/** While any ranks run, even SIGKILL leaves none of this process's files whose paths begin so. */
export function guardDrafts(start: string): void {
  for (const launch of running) launch.guard(start);
}

/** For a process that is about to end. It blocks until each keeper has done its last job, so nothing can start anew. */
export function killAllRanks(): void {
  for (const launch of running) void launch.kill();
  const nothing = new Int32Array(new SharedArrayBuffer(4));
  const end = performance.now() + 2 * GRACE_MS;
  while ([...running].some(({ folder }) => existsSync(folder)) && performance.now() < end) {
    Atomics.wait(nothing, 0, 0, 5);
  }
}

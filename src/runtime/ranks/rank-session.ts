// A session on ranks, whose replies read like those of one machine.
import { failure } from "../../diagnostics/catalogue.js";
import type { OcpError } from "../../diagnostics/diagnostic.js";
import type { MeshData } from "../../plan/data.js";
import type { Iteration, MeshSummary } from "../../plan/outcome.js";
import type { NativeCalls } from "../addon.js";
import { resolveLimits } from "../limits.js";
import { meshBytes, resultBytesPerNode } from "../memory-estimate.js";
import type { Operation } from "../operation.js";
import type { Replies, Requests, Session } from "../session.js";
import { Gathering } from "./pieces.js";
import type { Call } from "./protocol.js";
import type { Ranks } from "./ranks.js";

/** Decides before a solve whether its fields are gathered, or throws. It is given the error if they would not fit. */
export type GatherRule = (tooLarge: OcpError | undefined) => boolean;

const always: GatherRule = (tooLarge) => {
  if (tooLarge) throw tooLarge;
  return true;
};

export class RankSession implements Session {
  #summary!: MeshSummary;
  #isClosed = false;

  constructor(
    private readonly ranks: Ranks,
    private readonly gathers = always,
  ) {}

  async open(request: Requests["open"], data: MeshData | undefined, operation: Operation): Promise<Replies["open"]> {
    await this.ranks.ask({ kind: "begin", mesh: data && { ...data, groups: [] } }, operation);
    let gathering: Gathering | undefined;
    return this.#call("open", request, request.exportMesh, operation, ({ summary, mesh }) => {
      this.#summary = summary;
      if (mesh) always(tooLarge(meshBytes(summary), operation));
      return { summary, mesh: mesh && (gathering ??= new Gathering(summary)).addMesh(mesh) };
    });
  }

  prepare(request: Requests["prepare"], operation: Operation): Promise<Replies["prepare"]> {
    return this.#call("prepare", request, false, operation, (report) => report);
  }

  /** The arrays are empty if they were not gathered. The ranks keep them until the next call. */
  async solve(request: Requests["solve"], operation: Operation, onIteration: (iteration: Iteration) => void) {
    const { assembly, fields, exportMesh } = request;
    const bytes = meshBytes(this.#summary) + this.#summary.nodes * resultBytesPerNode(assembly, fields);
    const gathers = fields !== "none" && this.gathers(tooLarge(bytes, operation));
    const gathering = new Gathering(this.#summary);
    const add = ({ outcome, mesh }: NativeCalls["solve"]["reply"]): Replies["solve"] => ({
      outcome: mesh ? gathering.addOutcome(outcome, assembly.general, mesh) : outcome,
      mesh: mesh && exportMesh ? gathering.addMesh(mesh) : null,
    });
    // The ids that place the fields come with the mesh.
    return this.#call("solve", { ...request, exportMesh: fields !== "none" }, gathers, operation, add, onIteration);
  }

  /** The ranks' memory is their own, so no other solve can use it. */
  rest(): void {}

  wake(): boolean {
    return !this.#isClosed && this.ranks.areAlive;
  }

  /** The ranks drop it when they open the next, or end. */
  close(): void {
    this.#isClosed = true;
  }

  /** Gives what `take` made of the first rank's reply, whose arrays the others have added to. */
  async #call<Name extends keyof Requests>(
    name: Name,
    request: NativeCalls[Name]["request"],
    gathers: boolean,
    operation: Operation,
    take: (reply: NativeCalls[Name]["reply"]) => Replies[Name],
    onIteration?: (iteration: Iteration) => void,
  ): Promise<Replies[Name]> {
    const call = { name, request, gathers, threads: operation.settings.threads ?? 1 } as Call;
    let first!: Replies[Name];
    await this.ranks.ask<NativeCalls[Name]["reply"] | null>({ kind: "call", ...call }, operation, {
      onAnswer(reply, rank) {
        const taken = reply && take(reply);
        if (taken && rank === 0) first = taken;
      },
      onIteration,
    });
    return first;
  }
}

/** `memoryBytes` is a rank's, so it does not raise this limit as it does on one machine. */
function tooLarge(needed: number, { settings }: Operation): OcpError | undefined {
  const limit = resolveLimits({ totalMemoryBytes: settings.limits?.totalMemoryBytes }).totalMemoryBytes;
  return needed > limit ? failure("too-large-to-gather", { needed, limit }, { file: settings.file }) : undefined;
}

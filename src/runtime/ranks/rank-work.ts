// What one rank does with each request.
import { randomUUID } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { layoutOf, vtuChunks } from "../../output/vtu.js";
import type { MeshGroup, PointData } from "../../plan/data.js";
import type { Iteration, MeshPiece, MeshSummary, Outcome } from "../../plan/outcome.js";
import type { Addon } from "../addon.js";
import { buildResult } from "../build-result.js";
import { NativeSession } from "../native-session.js";
import { Operation } from "../operation.js";
import { ownShare, withoutArrays } from "./pieces.js";
import type { Call, Request, WrittenPiece } from "./protocol.js";
import { unusableScratch } from "./scratch.js";

export class RankWork {
  #session: NativeSession | undefined;
  #opened: { summary: MeshSummary; groups: MeshGroup[] } | undefined;
  #solved: { outcome: Outcome; mesh: MeshPiece; points: PointData[] } | undefined;

  constructor(
    private readonly addon: Addon,
    private readonly isFirst: boolean,
    private readonly folder: string,
    private readonly onIteration: (iteration: Iteration) => void,
  ) {}

  async answer(request: Exclude<Request, { kind: "leave" }>): Promise<unknown> {
    if (request.kind === "write") return this.#write(request);
    this.#solved = undefined;
    if (request.kind === "call") {
      const reply = await this.#call(request);
      return request.gathers || this.isFirst ? reply : null;
    }
    this.close();
    this.#session = new NativeSession(this.addon);
    if (request.mesh) await this.#session.stage(request.mesh, new Operation({ threads: 1 }));
    return null;
  }

  close(): void {
    this.#session?.close();
  }

  async #call({ name, request, threads, gathers }: Call): Promise<unknown> {
    const [session, operation] = [this.#session as NativeSession, new Operation({ threads })];
    if (name === "open") {
      const reply = await session.call(name, request, operation);
      this.#opened = { summary: reply.summary, groups: request.groups };
      return reply;
    }
    if (name !== "solve") return session.call(name, request, operation);
    const { outcome, mesh } = await session.call(name, request, operation, this.isFirst ? this.onIteration : undefined);
    if (mesh) this.#solved = { outcome, mesh, points: request.data.points };
    return gathers ? { outcome, mesh } : { outcome: withoutArrays(outcome, request.assembly.general), mesh: null };
  }

  async #write({ names, lowered, instants }: Request & { kind: "write" }): Promise<WrittenPiece> {
    if (!this.#opened || !this.#solved) throw new Error("there are no fields to write");
    const [{ summary, groups }, { points, ...piece }] = [this.#opened, this.#solved];
    const { outcome, mesh, nodeIds } = ownShare(piece.outcome, lowered.assembly.general, piece.mesh, summary.dimension);
    const result = buildResult(
      { names, lowered, outcome, mesh: { ...summary, ...mesh }, groups, points, notices: [], detailed: true },
      new Operation({}),
    );
    const paths = instants.map(() => join(this.folder, `${randomUUID()}.vtu`));
    try {
      for (const [k, instant] of instants.entries()) await writeFile(paths[k], vtuChunks(result, instant, nodeIds));
    } catch (error) {
      throw unusableScratch(this.folder, error);
    }
    return { layout: layoutOf(result, nodeIds), paths };
  }
}

// A workspace's ranks, which are started when they are first needed, and again after a fault has ended them.
import type { Lowered, LoweredData } from "../../compiler/lowered.js";
import { OcpError } from "../../diagnostics/diagnostic.js";
import { Operation } from "../operation.js";
import type { Result } from "../result.js";
import type { WrittenPiece } from "./protocol.js";
import { RankSession, type GatherRule } from "./rank-session.js";
import { Ranks } from "./ranks.js";

export class Cluster {
  #last: { ranks: Ranks; lowered: LoweredData } | undefined;

  constructor(private readonly gathers?: GatherRule) {}

  async ranksFor(lowered: Lowered, operation: Operation): Promise<Ranks> {
    const { explain, ...data } = lowered;
    const { general, method } = lowered.solver;
    if (!general) {
      const setting = method === "auto" ? "η as its stopping measure" : `the method "${method}"`;
      const detail = `a solve on ranks runs the general method alone, so it cannot take ${setting}`;
      throw new OcpError([explain({ code: "unsupported", detail, origin: -1 })]);
    }
    const kept = this.#last?.ranks;
    const ranks = kept?.areAlive ? kept : await operation.timed("launch", () => Ranks.start(operation));
    this.#last = { ranks, lowered: data };
    return ranks;
  }

  newSession(): RankSession {
    return new RankSession(this.#started().ranks, this.gathers);
  }

  /** Has each rank write its piece of the last solve, which must have had all fields. The files go when the ranks do. */
  async writePieces(names: Result["names"], instants: number[]): Promise<WrittenPiece[]> {
    const { ranks, lowered } = this.#started();
    const pieces: WrittenPiece[] = [];
    await ranks.ask<WrittenPiece>({ kind: "write", names, lowered, instants }, new Operation({}), {
      onAnswer: (piece, rank) => (pieces[rank] = piece),
    });
    return pieces;
  }

  async close(): Promise<void> {
    await this.#last?.ranks.close();
  }

  #started() {
    if (!this.#last) throw new Error("no ranks have been started");
    return this.#last;
  }
}

import type { Report } from "../../syntax/report.js";
import type { MeshFacts } from "../lowered.js";
import type { Program } from "./program.js";

/** What a hint about a name needs to know. */
export interface Scope {
  program: Program;
  report: Report;
  mesh: MeshFacts | undefined;
}

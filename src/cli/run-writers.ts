// The files that `ocpc run` writes, by their extension. Each writer's code loads only when it is used.
import type { ReportSubject } from "../output/report/document.js";
import type { Result } from "../runtime/result.js";
import type { FileContent } from "./output-files.js";

export type Writer = (result: Result, subject: ReportSubject, path: string) => Promise<FileContent>;

export const WRITERS: Record<string, Writer> = {
  ".pvd": async (result, _subject, path) => {
    const [{ pvdSeries }, { vtuChunks }] = await Promise.all([import("../output/pvd.js"), import("../output/vtu.js")]);
    return pvdSeries(result, path, (instant) => vtuChunks(result, instant));
  },
  ".signals.csv": async (result) => (await import("../output/csv.js")).signalChunks(result),
  ".pvtu": async (result, _subject, path) => (await import("../output/pvtu.js")).pvtuFile(result, path),
  ".vtu": async (result) => (await import("../output/vtu.js")).vtuChunks(result),
  ".csv": async (result) => (await import("../output/csv.js")).csvChunks(result),
  ".html": async (result, subject) => (await import("../output/report/run-report.js")).runReport(result, subject),
  ".png": async (result, { name }) => (await import("../output/png/figure.js")).drawFigure(result, name),
};

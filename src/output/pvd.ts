// ParaView's collection of .vtu or .pvtu files, one for each instant.
import type { Result } from "../runtime/result.js";
import { lastInstant } from "./instants.js";
import { instantName, type FileSeries } from "./series.js";
import { escapeMarkup } from "./text.js";

export function pvdSeries(result: Result, path: string, render: (instant: number) => Iterable<string>): FileSeries {
  const { index, names } = collection(result, path, ".vtu");
  return { index, members: names.map((name, instant) => ({ name, content: render(instant) })) };
}

/** The text of the .pvd, and the name that it gives each instant's file. */
export function collection(result: Result, path: string, extension: ".vtu" | ".pvtu") {
  const last = lastInstant(result);
  const names = Array.from({ length: last + 1 }, (_, instant) => instantName(path, instant, last, extension));
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<VTKFile type="Collection" version="0.1">',
    "<Collection>",
    ...names.map(
      (name, instant) => `<DataSet timestep="${result.times.at(instant) ?? 0}" part="0" file="${escapeMarkup(name)}"/>`,
    ),
    "</Collection>",
    "</VTKFile>",
  ];
  return { index: `${lines.join("\n")}\n`, names };
}

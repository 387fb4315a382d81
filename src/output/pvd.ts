// ParaView's collection of .vtu files, one for each instant.
import { parse } from "node:path";
import type { Result } from "../runtime/result.js";
import { lastInstant } from "./instants.js";
import { escapeMarkup } from "./text.js";

/** A file that lists others, which lie in its folder. */
export interface FileSeries {
  index: string;
  members: { name: string; content: Iterable<string> }[];
}

const LEAST_DIGITS = 4;

export function pvdSeries(result: Result, path: string, render: (instant: number) => Iterable<string>): FileSeries {
  const last = lastInstant(result);
  const members = Array.from({ length: last + 1 }, (_, instant) => ({
    name: memberName(path, instant, last),
    content: render(instant),
  }));
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<VTKFile type="Collection" version="0.1">',
    "<Collection>",
    ...members.map(
      ({ name }, instant) => `<DataSet timestep="${result.times.at(instant) ?? 0}" part="0" ${fileAttribute(name)}/>`,
    ),
    "</Collection>",
    "</VTKFile>",
  ];
  return { index: `${lines.join("\n")}\n`, members };
}

/** The numbers have one width, so that the names sort by time. */
export function memberName(path: string, instant: number, last: number): string {
  return `${parse(path).name}_${String(instant).padStart(Math.max(LEAST_DIGITS, String(last).length), "0")}.vtu`;
}

/** Whether a series at `path` may have a member of this name. */
export function isMemberName(path: string, name: string): boolean {
  const stem = `${parse(path).name}_`;
  return name.startsWith(stem) && /^\d{4,}\.vtu$/.test(name.slice(stem.length));
}

/** Those of `names` that an index of ours lists. */
export function listedIn(index: string, names: string[]): string[] {
  const attributes = new Set(index.match(/file="[^"]*"/g));
  return names.filter((name) => attributes.has(fileAttribute(name)));
}

function fileAttribute(name: string): string {
  return `file="${escapeMarkup(name)}"`;
}

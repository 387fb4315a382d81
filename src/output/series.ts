// A file that lists others, which lie in its folder: a .pvd lists instants, and a .pvtu pieces.
import { parse } from "node:path";
import { escapeMarkup } from "./text.js";

/** Text, or a file that is already written and may be moved. */
export type MemberContent = string | Iterable<string> | { staged: string };

export interface FileSeries {
  index: string;
  /** Those that its members list are among them. */
  members: { name: string; content: MemberContent }[];
}

const LEAST_DIGITS = 4;

/** What follows the stem in the name of a member, by the extension of the index. */
const MEMBER_ENDINGS: Record<string, RegExp | undefined> = {
  ".pvd": /^_\d{4,}(\.p?vtu|_part\d+\.vtu)$/,
  ".pvtu": /^_part\d+\.vtu$/,
};

/** The numbers have one width, so that the names sort by time. */
export function instantName(path: string, instant: number, last: number, extension = ".vtu"): string {
  const digits = Math.max(LEAST_DIGITS, String(last).length);
  return `${parse(path).name}_${String(instant).padStart(digits, "0")}${extension}`;
}

export function pieceName(path: string, rank: number): string {
  return `${parse(path).name}_part${rank}.vtu`;
}

export function isIndex(path: string): boolean {
  return memberEnding(path) !== undefined;
}

/** Whether an index at `path` may have a member of this name. */
export function isMemberName(path: string, name: string): boolean {
  const stem = parse(path).name;
  return name.startsWith(stem) && Boolean(memberEnding(path)?.test(name.slice(stem.length)));
}

/** Those of `names` that an index of ours lists. */
export function listedIn(index: string, names: string[]): string[] {
  const listed = new Set(index.match(/(?<=\b(?:file|Source)=")[^"]*/g));
  return names.filter((name) => listed.has(escapeMarkup(name)));
}

/** A name may be nothing but its extension. */
function memberEnding(path: string): RegExp | undefined {
  return MEMBER_ENDINGS[path.slice(path.lastIndexOf(".")).toLowerCase()];
}

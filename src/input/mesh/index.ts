// Reads a mesh file, whose format is told by its content.
import { failure } from "../../diagnostics/catalogue.js";
import { decodeText, utf16Order } from "../text.js";
import { readAbaqus } from "./abaqus/index.js";
import { buildMesh, type BuiltMesh } from "./build.js";
import type { Contents, MeshLimits } from "./contents.js";
import { foreignFormat } from "./foreign.js";
import { readFreeFem } from "./freefem.js";
import { readGmsh } from "./gmsh/index.js";
import { readMedit } from "./medit.js";
import { Source } from "./source.js";
import { readLegacyVtk } from "./vtk/legacy.js";
import { readVtu } from "./vtk/vtu.js";

export interface MeshOptions extends MeshLimits {
  /** The file's name, for messages. */
  name: string;
  /** The factor on every coordinate. */
  scale: number;
}

type Parser = (source: Source, limits: MeshLimits) => Contents;

/** Below the longest string that Node can hold. */
const LARGEST_UTF16_FILE = 500_000_000;
const SNIFFED_BYTES = 2 ** 16;

export function readMesh(bytes: Uint8Array, options: MeshOptions): BuiltMesh {
  const { name } = options;
  const wide = utf16Order(bytes.subarray(0, 16)) !== null && bytes.length <= LARGEST_UTF16_FILE;
  const source = new Source(wide ? new TextEncoder().encode(decodeText(bytes)) : bytes, name);
  const parse = parserFor(source);
  if (parse) return buildMesh(parse(source, options), options.scale);
  const empty = source.peek() === undefined;
  const heads = [headOf(new Source(bytes, name)), headOf(source)];
  throw failure("not-a-mesh-file", { name, empty, format: empty ? undefined : foreignFormat(name, heads) });
}

function headOf({ bytes, position }: Source): string {
  return bytes.toString("latin1", position, position + SNIFFED_BYTES);
}

function parserFor(source: Source): Parser | undefined {
  source.skipSpace();
  const head = headOf(source);
  if (/^# *vtk +DataFile/i.test(head)) return readLegacyVtk;
  if (head.startsWith("<")) return head.includes("<VTKFile") ? readVtu : undefined;
  if (/^\$(MeshFormat|NOD\b)/.test(head)) return readGmsh;
  if (/^[ \t]*MeshVersionFormatted/im.test(head)) return readMedit;
  if (/^\d+[ \t]+\d+[ \t]+\d+[ \t]*[\r\n]\s*[-+.\d]\S*([ \t]+[-+.\d]\S*){2,3}[ \t]*[\r\n]/.test(head))
    return readFreeFem;
  // LS-DYNA's files have *NODE too, but begin with *KEYWORD.
  const isAbaqus = /^[ \t]*\*(heading|node|part|include|preprint)[ \t]*(,|$)/im.test(head) || head.startsWith("**");
  if (isAbaqus && !/^\*KEYWORD/im.test(head)) return readAbaqus;
  return source.bytes.includes("$MeshFormat") ? readGmsh : undefined;
}

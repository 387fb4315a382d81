// Reads a Gmsh file section by section.
import { failure } from "../../diagnostics/catalogue.js";
import { decodeText, utf16Order } from "../text.js";
import { Contents, MAX_ENTITIES, type MeshLimits } from "./contents.js";
import { BinaryFields, TextFields, type Fields } from "./fields.js";
import { Format2 } from "./format2.js";
import { Format4 } from "./format4.js";
import { Source, SPACE } from "./source.js";

/** Below the longest string that Node can hold. */
const LARGEST_UTF16_FILE = 500_000_000;

export function readSections(bytes: Uint8Array, name: string, limits: MeshLimits): Contents {
  const wide = utf16Order(bytes.subarray(0, 16)) !== null && bytes.length <= LARGEST_UTF16_FILE;
  const source = new Source(wide ? new TextEncoder().encode(decodeText(bytes)) : bytes, name);
  while (source.bytes.toString("utf8", source.position, source.position + 3) === "\ufeff") source.position += 3;
  const contents = new Contents(source, limits);

  findFormat(source);
  const format = readFormat(contents);
  source.closeSection();
  let hasElements = false;
  for (let section = source.openSection(); section !== null; section = source.openSection()) {
    hasElements ||= section === "Elements";
    if (section === "PhysicalNames") readNames(contents);
    else if (section === "Periodic") contents.periodic ||= source.skipSection().some(isMoreThanZero);
    else if (!format.read(section)) source.skipSection();
    source.closeSection();
  }
  if (!hasElements) throw failure("mesh-cut-off", { name, detail: "it has no $Elements section" });
  return contents;
}

/** Whether a byte shows that a section holds more than a count of 0, in text or in binary. */
function isMoreThanZero(byte: number): boolean {
  return byte > SPACE && byte !== "0".charCodeAt(0);
}

function findFormat(source: Source): void {
  const { name, bytes } = source;
  source.skipSpace();
  const empty = source.position === bytes.length;
  const start = source.position;
  if (source.word() === "$NOD") throw failure("mesh-version", { name, version: "1" });
  if (!bytes.includes("$MeshFormat")) throw failure("not-a-mesh-file", { name, empty });
  source.position = start;
  for (let section = source.openSection(); section !== "MeshFormat"; section = source.openSection()) {
    if (section === null || section === "Nodes") throw failure("not-a-mesh-file", { name, empty });
    source.skipSection();
    source.closeSection();
  }
}

function readFormat(contents: Contents): Format2 | Format4 {
  const { source } = contents;
  const text = new TextFields(source);
  const version = text.real();
  const binary = text.size() !== 0;
  const dataSize = text.size();
  const old = version >= 2 && version < 3;
  if (!old && version !== 4.1) throw failure("mesh-version", { name: source.name, version: version.toFixed(1) });

  let fields: Fields = text;
  if (binary) {
    if (dataSize !== 8 && (old || dataSize !== 4)) throw source.damaged(`a data size of ${dataSize} cannot be read`);
    source.restOfLine();
    source.binary = true;
    const one = new BinaryFields(source, 4, true).int();
    if (one !== 1 && one !== 1 << 24) throw source.damaged("the header says binary, but no binary data follow");
    fields = new BinaryFields(source, old ? 4 : dataSize, one === 1);
  }
  return old ? new Format2(contents, fields) : new Format4(contents, fields);
}

/** This section is text in every format. */
function readNames(contents: Contents): void {
  const { source, names } = contents;
  const text = new TextFields(source);
  for (let left = text.size(); left > 0; left--) {
    const dimension = text.size();
    if (dimension > 3) throw source.damaged(`a group has dimension ${dimension}`);
    if (names[dimension].size >= MAX_ENTITIES) throw contents.tooLarge("groups", MAX_ENTITIES);
    const tag = Math.abs(text.int());
    const name = decodeText(source.restOfLine().subarray(0, 4096))
      .trim()
      .replace(/^"(.*)"$/s, "$1");
    if (name !== "") names[dimension].set(tag, name);
  }
}

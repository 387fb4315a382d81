// Reads a Gmsh file, format 2.2 or 4.1, text or binary, section by section.
import { diagnostic, failure } from "../../../diagnostics/catalogue.js";
import { Contents, MAX_ENTITIES, type MeshLimits } from "../contents.js";
import { BinaryFields, TextFields, type Fields } from "../fields.js";
import { SPACE, type Source } from "../source.js";
import { Format2 } from "./format2.js";
import { Format4 } from "./format4.js";
import { SectionedSource } from "./sections.js";

export function readGmsh({ bytes, name }: Source, limits: MeshLimits): Contents {
  const source = new SectionedSource(bytes, name);
  const contents = new Contents(source, limits);

  findFormat(source);
  const format = readFormat(contents);
  source.closeSection();
  let hasElements = false;
  let periodic = false;
  for (let section = source.openSection(); section !== null; section = source.openSection()) {
    hasElements ||= section === "Elements";
    if (section === "PhysicalNames") readNames(contents);
    else if (section === "Periodic") periodic ||= source.skipSection().some(isMoreThanZero);
    else if (!format.read(section)) source.skipSection();
    source.closeSection();
  }
  if (!hasElements) throw source.cutOff("it has no $Elements section");
  if (periodic) contents.notices.push(diagnostic("mesh-periodic", { name }));
  const partition = format.finish();
  if (partition) contents.notices.push(diagnostic("mesh-one-partition", { name, ...partition }));
  return contents;
}

/** Whether a byte shows that a section holds more than a count of 0, in text or in binary. */
function isMoreThanZero(byte: number): boolean {
  return byte > SPACE && byte !== "0".charCodeAt(0);
}

function findFormat(source: SectionedSource): void {
  const { name } = source;
  if (source.nextWord() === "$NOD") throw failure("mesh-version", { name, version: "1" });
  for (let section = source.openSection(); section !== "MeshFormat"; section = source.openSection()) {
    if (section === null || section === "Nodes") throw failure("not-a-mesh-file", { name, empty: false });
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
    source.skipLine();
    source.binary = true;
    const one = new BinaryFields(source, 4, true).int();
    if (one !== 1 && one !== 1 << 24) throw source.damaged("the header says binary, but no binary data follow");
    fields = new BinaryFields(source, old ? 4 : dataSize, one === 1);
  }
  return old ? new Format2(contents, fields) : new Format4(contents, fields);
}

/** This section is text in every format. */
function readNames(contents: Contents): void {
  const { source, elements } = contents;
  const text = new TextFields(source);
  for (let left = text.size(); left > 0; left--) {
    const dimension = text.size();
    if (dimension > 3) throw source.damaged(`a group has dimension ${dimension}`);
    const { names } = elements[dimension];
    if (names.size >= MAX_ENTITIES) throw contents.tooLarge("groups", MAX_ENTITIES);
    const tag = Math.abs(text.int());
    const name = source.line().replace(/^"(.*)"$/s, "$1");
    if (name !== "") names.set(tag, name);
  }
}

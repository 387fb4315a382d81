// VTK's legacy .vtk files of unstructured grids and of polygons, as text or big-endian binary, up to version 5.1.
import { Buffer } from "node:buffer";
import { unescape } from "node:querystring";
import { failure } from "../../../diagnostics/catalogue.js";
import { printable, quoted } from "../../describe.js";
import { decodeText } from "../../text.js";
import { Contents, type MeshLimits } from "../contents.js";
import { TextFields } from "../fields.js";
import type { Source } from "../source.js";
import { binaryNumbers, copyOf, NUMBER_TYPES, textNumbers } from "./arrays.js";
import { addCellGroups, type CellArray } from "./cell-data.js";
import {
  addCells,
  addPoints,
  cellCount,
  joinPlacements,
  POLY_LINE,
  POLY_VERTEX,
  POLYGON,
  STRIP,
  type Cells,
  type Placed,
  type Placement,
} from "./grid.js";

// prettier-ignore
const TYPE_NAMES = new Map(Object.entries({
  char: "int8", signed_char: "int8", unsigned_char: "uint8", short: "int16", unsigned_short: "uint16", int: "int32",
  unsigned_int: "uint32", long: "int64", unsigned_long: "uint64", float: "float32", double: "float64", vtkidtype: "int32",
}));
/** The cell type in each section of polygonal data. */
const POLY_SECTIONS = new Map(
  Object.entries({ VERTICES: POLY_VERTEX, LINES: POLY_LINE, POLYGONS: POLYGON, TRIANGLE_STRIPS: STRIP }),
);
/** The components of attributes that are given as a name and a type. */
const COMPONENTS = new Map(
  Object.entries({ VECTORS: 3, NORMALS: 3, TENSORS: 9, TENSORS6: 6, GLOBAL_IDS: 1, PEDIGREE_IDS: 1, EDGE_FLAGS: 1 }),
);

export function readLegacyVtk(source: Source, limits: MeshLimits): Contents {
  return new LegacyFile(new Contents(source, limits)).read();
}

class LegacyFile {
  private readonly source: Source;
  private readonly fields: TextFields;
  /** Cells that wait for their types. */
  private untyped: Omit<Cells, "types"> | undefined;
  private readonly placements: Placement[] = [];
  private readonly cellArrays: CellArray[] = [];
  /** How many points or cells the attributes are of. */
  private tuples = 0;
  private ofCells = false;

  constructor(private readonly contents: Contents) {
    this.source = contents.source;
    this.fields = new TextFields(this.source);
  }

  read(): Contents {
    const { source, contents, placements } = this;
    source.skipLine();
    source.skipLine();
    if (!/^(ASCII|BINARY)$/i.test(source.nextWord())) throw source.unexpected("ASCII or BINARY");
    source.binary = this.keyword() === "BINARY";
    this.expect("DATASET");
    const kind = this.keyword();
    if (/^(STRUCTURED_(POINTS|GRID)|RECTILINEAR_GRID)$/.test(kind)) {
      const format = { title: "a structured grid", cure: "vtkLegacy" } as const;
      throw failure("not-a-mesh-file", { name: source.name, empty: false, format });
    }
    if (kind !== "UNSTRUCTURED_GRID" && kind !== "POLYDATA") throw source.damaged(`${quoted(kind)} is no kind of mesh`);
    while (source.peek() !== undefined) this.readSection();
    if (this.untyped || (placements.length === 0 && kind !== "POLYDATA")) throw source.cutOff("it has no CELL_TYPES");
    addCellGroups(contents, this.cellArrays, joinPlacements(placements));
    return contents;
  }

  private keyword(): string {
    return this.source.word().toUpperCase();
  }

  private expect(keyword: string): void {
    if (!this.accept(keyword)) throw this.source.unexpected(keyword);
  }

  private accept(keyword: string): boolean {
    const found = this.source.nextWord().toUpperCase() === keyword;
    if (found) this.source.word();
    return found;
  }

  private readSection(): void {
    const { source, fields, contents } = this;
    const start = source.position;
    const keyword = this.keyword();
    const polyType = POLY_SECTIONS.get(keyword);
    if (keyword === "POINTS") {
      const count = fields.size();
      if (count > contents.limits.maxNodes) throw contents.tooLarge("nodes", contents.limits.maxNodes);
      addPoints(contents, this.readArray(count, source.word(), 3));
    } else if (keyword === "CELLS") this.untyped = this.readCells();
    else if (keyword === "CELL_TYPES") {
      const [count, cells] = [fields.size(), this.untyped];
      if (cells?.ends.values.length !== count) throw source.damaged("CELL_TYPES and CELLS count different cells");
      this.placements.push(addCells(contents, { ...cells, types: this.readArray(count, "int") }));
      this.untyped = undefined;
    } else if (polyType !== undefined) {
      const cells = this.readCells();
      const types = { values: new Uint8Array(cells.ends.values.length).fill(polyType), position: start };
      this.placements.push(addCells(contents, { ...cells, types }));
    } else if (keyword === "POINT_DATA" || keyword === "CELL_DATA") {
      [this.tuples, this.ofCells] = [fields.size(), keyword === "CELL_DATA"];
      const count = this.ofCells ? cellCount(this.placements) : contents.nodes.count;
      if (this.tuples !== count) throw source.damaged(`${keyword} has ${this.tuples} entries, and not ${count}`);
    } else if (!this.readAttribute(keyword)) throw source.at(start).unexpected("a keyword, by the counts,");
    if (this.placements.length > POLY_SECTIONS.size) throw source.at(start).damaged("the cells are given again");
  }

  private readCells(): Omit<Cells, "types"> {
    const { source, fields, contents } = this;
    const [count, size] = [fields.size(), fields.size()];
    if (count - 1 > contents.limits.maxCells) throw contents.tooLarge("elements", contents.limits.maxCells);
    if (this.accept("OFFSETS")) {
      const { values, position } = this.readArray(count, source.word());
      this.expect("CONNECTIVITY");
      const ends = { values: Float64Array.from(values).subarray(1), position };
      return { ends, connectivity: this.readArray(size, source.word()) };
    }
    // Before version 5, each cell is a count and then its points.
    const { values, position } = this.readArray(size, "int");
    const misfit = () => source.at(position).damaged(`the ${count} cells do not fill the ${size} numbers declared`);
    if (count > size) throw misfit();
    const ends = new Float64Array(count);
    const points = new Float64Array(size - count);
    let length = 0;
    for (let cell = 0, at = 0; cell < count; ends[cell++] = length) {
      const nodes = values[at++];
      if (!(nodes >= 0 && length + nodes <= points.length)) throw misfit();
      for (let k = 0; k < nodes; k++) points[length++] = values[at++];
    }
    if (length !== points.length) throw misfit();
    return { ends: { values: ends, position }, connectivity: { values: points, position } };
  }

  /** False if the keyword starts no attribute. */
  private readAttribute(keyword: string): boolean {
    const { source, fields, tuples } = this;
    const components = COMPONENTS.get(keyword);
    const name = source.word();
    const colours = source.binary ? "unsigned_char" : "float";
    if (keyword === "SCALARS") {
      const type = source.word();
      const width = source.atLineEnd() ? 1 : fields.size();
      if (this.accept("LOOKUP_TABLE")) source.word();
      this.readNamed(name, width, tuples, type);
    } else if (keyword === "FIELD") {
      for (let left = fields.size(); left > 0; left--) {
        const arrayName = source.word();
        if (arrayName !== "NULL_ARRAY") this.readNamed(arrayName, fields.size(), fields.size(), source.word());
      }
    } else if (components !== undefined) this.readData(components, tuples, source.word());
    else if (keyword === "TEXTURE_COORDINATES") this.readData(fields.size(), tuples, source.word());
    else if (keyword === "COLOR_SCALARS") this.readData(fields.size(), tuples, colours);
    else if (keyword === "LOOKUP_TABLE") this.readData(4, fields.size(), colours);
    else return false;
    return true;
  }

  private readNamed(name: string, components: number, tuples: number, type: string): void {
    const values = this.readData(components, tuples, type);
    if (!values || !this.ofCells || components !== 1 || tuples !== this.tuples) return;
    this.cellArrays.push({ name: unescape(decodeText(Buffer.from(name, "latin1"))), values });
  }

  /** Null for strings and bits, which are passed over. */
  private readData(components: number, tuples: number, type: string): Placed["values"] | null {
    const { source } = this;
    const count = components * tuples;
    const isText = /^(utf8_)?string$/i.test(type);
    if (!isText && !(source.binary && type.toLowerCase() === "bit"))
      return this.readArray(tuples, type, components).values;
    source.skipLine();
    if (!isText) this.take(Math.ceil(count / 8));
    for (let left = isText ? count : 0; left > 0; left--) {
      const lead = this.take(1)[0];
      source.position--;
      if (!source.binary) source.skipLine();
      // The two leading bits tell how many bytes the string's length takes.
      else
        this.take(
          this.take(8 >> (lead >> 6)).reduce((length, byte, i) => 256 * length + (i > 0 ? byte : byte & 0x3f), 0),
        );
    }
    this.skipMetadata(components);
    return null;
  }

  private readArray(tuples: number, typeName: string, components = 1): Placed {
    const { source } = this;
    const count = components * tuples;
    const lower = typeName.toLowerCase();
    const type = NUMBER_TYPES.get(lower === "bit" ? "uint8" : (TYPE_NAMES.get(lower) ?? lower.replace(/^vtktype/, "")));
    if (!type)
      throw typeName ? source.damaged(`${printable(typeName)} is no type of number`) : source.unexpected("a type");
    const { position } = source;
    if (source.binary) source.skipLine();
    const values = source.binary
      ? binaryNumbers(copyOf(this.take(count * type.bytes)), type, false)
      : textNumbers(source, count);
    this.skipMetadata(components);
    return { values, position };
  }

  private take(bytes: number): Uint8Array {
    const { source } = this;
    if (bytes > source.bytes.length - source.position) throw source.tooShort("an array reaches past the end");
    return source.bytes.subarray(source.position, (source.position += bytes));
  }

  /** It ends at a blank line, but a component without a name has one too. */
  private skipMetadata(components: number): void {
    const { source } = this;
    if (!this.accept("METADATA")) return;
    source.skipLine();
    for (let line = source.line(); line !== ""; line = source.line()) {
      if (line !== "COMPONENT_NAMES") continue;
      for (let left = components; left > 0 && source.position < source.bytes.length; left--) source.skipLine();
    }
  }
}

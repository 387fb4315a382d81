// Decodes the DataArray elements of a VTK XML file: text, base64 or raw bytes, inline or appended, plain or compressed.
import type { Buffer } from "node:buffer";
import { inflateSync } from "node:zlib";
import { failure } from "../../../diagnostics/catalogue.js";
import { printable, quoted } from "../../describe.js";
import type { Contents } from "../contents.js";
import type { Source } from "../source.js";
import { binaryNumbers, NUMBER_TYPES, ownBuffer, textNumbers, type Numbers } from "./arrays.js";
import { Base64Stream, RawStream, type ByteStream } from "./streams.js";
import { childrenOf, type XmlElement } from "./xml.js";

const UNDERSCORE = 0x5f;
/** Deflate can shrink nothing by more. */
const GREATEST_RATIO = 1032;

export class DataArrays {
  private readonly source: Source;
  private readonly littleEndian: boolean;
  private readonly appended: XmlElement | undefined;
  /** The bytes that arrays have taken from the file, and have been decoded to. */
  private taken = 0;
  private decoded = 0;

  constructor(
    private readonly contents: Contents,
    private readonly root: XmlElement,
  ) {
    const source = (this.source = contents.source);
    this.littleEndian = root.attributes.byte_order !== "BigEndian";
    const appended = (this.appended = childrenOf(root, "AppendedData").at(0));
    if (!appended) return;
    source.binary = appended.attributes.encoding === "raw";
    if (source.at(appended.start).peek() !== UNDERSCORE) throw source.unexpected('"_" before the appended data');
    if (source.bytes.lastIndexOf("</AppendedData") < appended.start) {
      throw source.at(source.bytes.length).cutOff("<AppendedData> is never closed");
    }
  }

  /** A count or an offset. */
  wholeNumber(element: XmlElement, attribute: string, otherwise?: string): number {
    const text = element.attributes[attribute] ?? otherwise ?? "";
    if (/^\s*\d{1,15}\s*$/.test(text)) return Number(text);
    throw this.source.at(element.position).damaged(`the ${attribute} of <${element.name}> is ${quoted(text)}`);
  }

  /** The array must hold just `count` numbers. */
  read(array: XmlElement, count: number): Numbers {
    const { source } = this;
    const { type: typeName = "", format = "ascii" } = array.attributes;
    const type = NUMBER_TYPES.get(typeName.toLowerCase());
    if (!type) throw this.damaged(array, `has the unknown type ${quoted(typeName)}`);
    if (count === 0) return [];
    if (format === "ascii") return this.readText(array, count);
    if (format !== "binary" && format !== "appended") throw this.damaged(array, `has the format ${quoted(format)}`);

    const { maxBytes } = this.contents.limits;
    const length = count * type.bytes;
    if ((this.decoded += length) > maxBytes) throw this.contents.tooLarge("bytes, once inflated,", maxBytes);
    const stream = format === "binary" ? new Base64Stream(source, array.start, array.end) : this.appendedStream(array);
    const bytes = this.root.attributes.compressor
      ? this.inflate(array, stream, length)
      : this.plain(array, stream, length);
    return binaryNumbers(bytes, type, this.littleEndian);
  }

  private readText(array: XmlElement, count: number): Numbers {
    const { source } = this;
    if (2 * count - 1 > array.end - array.start) throw this.damaged(array, `is too short for its ${count} numbers`);
    // The last number may stand right before the closing tag.
    source.separator = source.bytes[array.end];
    const values = textNumbers(source.at(array.start), count);
    source.skipSpace();
    if (source.position < array.end) throw source.unexpected(`the end of the array, after ${count} numbers,`);
    return values;
  }

  private appendedStream(array: XmlElement): ByteStream {
    const { appended, source } = this;
    if (!appended) throw this.damaged(array, "is appended, but the file has no <AppendedData>");
    const start = appended.start + 1 + this.wholeNumber(array, "offset");
    return new (source.binary ? RawStream : Base64Stream)(source, start, appended.end);
  }

  private take(array: XmlElement, stream: ByteStream, length: number): Buffer<ArrayBuffer> {
    // Arrays that shared their bytes would make the work more than linear.
    const bytes = (this.taken += length) <= this.source.bytes.length ? stream.take(length) : null;
    if (!bytes) throw this.damaged(array, "has less data than it declares");
    return bytes;
  }

  private header(array: XmlElement, stream: ByteStream, count: number): Numbers {
    const type = NUMBER_TYPES.get(this.root.attributes.header_type === "UInt64" ? "uint64" : "uint32")!;
    const sizes = binaryNumbers(this.take(array, stream, count * type.bytes), type, this.littleEndian);
    for (let i = 0; i < count; i++) if (sizes[i] < 0) throw this.damaged(array, "declares an impossible size");
    return sizes;
  }

  private plain(array: XmlElement, stream: ByteStream, length: number): Buffer<ArrayBuffer> {
    const declared = this.header(array, stream, 1)[0];
    if (declared !== length) throw this.damaged(array, `declares ${declared} bytes, where its counts need ${length}`);
    return this.take(array, stream, length);
  }

  /** The header has the count of blocks, their size, the last one's size, and the compressed size of each. */
  private inflate(array: XmlElement, stream: ByteStream, length: number): Buffer<ArrayBuffer> {
    const { compressor = "" } = this.root.attributes;
    if (compressor !== "vtkZLibDataCompressor") {
      const format = {
        title: `a .vtu compressed by ${printable(compressor)} instead of zlib`,
        cure: "vtkXml",
      } as const;
      throw failure("not-a-mesh-file", { name: this.source.name, empty: false, format });
    }
    const [blocks, size, last] = Array.from(this.header(array, stream, 3));
    const declared = (blocks - 1) * size + (last || size);
    if (declared !== length || size === 0 || blocks === 0) {
      throw this.damaged(array, `declares ${declared} bytes, where its counts need ${length}`);
    }
    const sizes = Array.from(this.header(array, stream, blocks));
    const packed = this.take(
      array,
      stream,
      sizes.reduce((sum, each) => sum + each),
    );
    if (length > GREATEST_RATIO * packed.length) throw this.damaged(array, "has less data than it declares");
    const bytes = ownBuffer(length);
    for (let block = 0, at = 0; block < blocks; at += sizes[block++]) {
      const expected = block < blocks - 1 ? size : last || size;
      const inflated = inflateBlock(packed.subarray(at, at + sizes[block]), expected);
      if (inflated?.length !== expected) throw this.damaged(array, `cannot be inflated, in block ${block + 1}`);
      bytes.set(inflated, block * size);
    }
    return bytes;
  }

  private damaged(array: XmlElement, detail: string): Error {
    return this.source.at(array.position).damaged(`the array ${quoted(array.attributes.Name ?? "Points")} ${detail}`);
  }
}

function inflateBlock(packed: Uint8Array, length: number): Uint8Array | null {
  try {
    return inflateSync(packed, { maxOutputLength: length, chunkSize: Math.max(length + 1, 64) });
  } catch {
    return null;
  }
}

// Arrays of numbers, as both of VTK's formats hold them.
import { Buffer } from "node:buffer";
import { endianness } from "node:os";
import { TextFields } from "../fields.js";
import type { Source } from "../source.js";

export type Numbers = ArrayLike<number>;

export interface NumberType {
  bytes: number;
  /** The bytes are aligned, and in the machine's order. */
  view(buffer: ArrayBuffer, offset: number, count: number): Numbers;
}

function viewedAs(Typed: {
  BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, offset: number, count: number): Numbers;
}): NumberType {
  return { bytes: Typed.BYTES_PER_ELEMENT, view: (buffer, offset, count) => new Typed(buffer, offset, count) };
}

/** Becomes doubles in place, which hold every count and index exactly. */
const INT64: NumberType = {
  bytes: 8,
  view(buffer, offset, count) {
    const words = new Int32Array(buffer, offset, 2 * count);
    const values = new Float64Array(buffer, offset, count);
    const low = endianness() === "LE" ? 0 : 1;
    for (let i = 0; i < count; i++) values[i] = words[2 * i + 1 - low] * 2 ** 32 + (words[2 * i + low] >>> 0);
    return values;
  },
};

/** Under the XML format's names, in lower case. */
export const NUMBER_TYPES: ReadonlyMap<string, NumberType> = new Map(
  Object.entries({
    int8: viewedAs(Int8Array),
    uint8: viewedAs(Uint8Array),
    int16: viewedAs(Int16Array),
    uint16: viewedAs(Uint16Array),
    int32: viewedAs(Int32Array),
    uint32: viewedAs(Uint32Array),
    int64: INT64,
    uint64: INT64,
    float32: viewedAs(Float32Array),
    float64: viewedAs(Float64Array),
  }),
);

/** A buffer of its own, and so aligned for every type. */
export function ownBuffer(length: number): Buffer<ArrayBuffer> {
  return Buffer.from(new ArrayBuffer(length));
}

export function copyOf(bytes: Uint8Array): Buffer<ArrayBuffer> {
  const copy = ownBuffer(bytes.length);
  copy.set(bytes);
  return copy;
}

/** Takes over `bytes`, which must be aligned. */
export function binaryNumbers(bytes: Buffer<ArrayBuffer>, type: NumberType, littleEndian: boolean): Numbers {
  if (littleEndian !== (endianness() === "LE")) {
    if (type.bytes === 2) bytes.swap16();
    if (type.bytes === 4) bytes.swap32();
    if (type.bytes === 8) bytes.swap64();
  }
  return type.view(bytes.buffer, bytes.byteOffset, bytes.length / type.bytes);
}

export function textNumbers(source: Source, count: number): Numbers {
  source.expectRoom(count, 1, "numbers");
  const fields = new TextFields(source);
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = fields.real();
  return values;
}

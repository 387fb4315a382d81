// The numbers of a mesh file, in text or in binary.
import { nearestDouble } from "./decimal.js";
import { SPACE, type Source } from "./source.js";

/** One method for each type of Gmsh's specification. */
export interface Fields {
  int(): number;
  /** A count or a tag, which is never negative. */
  size(): number;
  real(): number;
}

const ZERO = 0x30;
const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const LOWER_E = 0x65;
const LOWER_CASE = 0x20;
/** While a whole number is below this, one more digit leaves it exact. */
const HEAD_FULL = 1e14;

export class TextFields implements Fields {
  private readonly bytes: Uint8Array;

  constructor(private readonly source: Source) {
    this.bytes = source.bytes;
  }

  int(): number {
    const { source } = this;
    source.skipSpace();
    if (this.bytes[source.position] !== MINUS) return this.size();
    source.position++;
    return 0 - this.size();
  }

  size(): number {
    const { bytes, source } = this;
    let at = source.position;
    let byte = bytes[at];
    while (byte <= SPACE) byte = bytes[++at];
    const start = at;
    let value = 0;
    for (; byte >= ZERO && byte <= ZERO + 9; byte = bytes[++at]) value = value * 10 + (byte - ZERO);
    if (at === start || !source.endsWord(byte) || value > Number.MAX_SAFE_INTEGER)
      throw this.refuse(start, "a whole number");
    source.position = at;
    return value;
  }

  real(): number {
    const { bytes, source } = this;
    let at = source.position;
    let byte = bytes[at];
    while (byte <= SPACE) byte = bytes[++at];
    const start = at;
    const negative = byte === MINUS;
    if (negative || byte === PLUS) byte = bytes[++at];

    const firstDigit = at;
    let point = -1;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    for (; ; byte = bytes[++at]) {
      if (byte >= ZERO && byte <= ZERO + 9) {
        if (head < HEAD_FULL) {
          head = head * 10 + (byte - ZERO);
        } else {
          tail = tail * 10 + (byte - ZERO);
          tailDigits++;
        }
      } else if (byte === POINT && point < 0) point = at;
      else break;
    }
    let places = point < 0 ? 0 : at - point - 1;
    let readable = at - firstDigit > (point < 0 ? 0 : 1);

    if ((byte | LOWER_CASE) === LOWER_E) {
      byte = bytes[++at];
      const sign = byte === MINUS ? -1 : 1;
      if (byte === MINUS || byte === PLUS) byte = bytes[++at];
      readable &&= byte >= ZERO && byte <= ZERO + 9;
      let exponent = 0;
      for (; byte >= ZERO && byte <= ZERO + 9; byte = bytes[++at]) exponent = exponent * 10 + (byte - ZERO);
      places -= sign * exponent;
    }

    const magnitude = readable && source.endsWord(byte) ? nearestDouble(head, tail, tailDigits, places) : NaN;
    if (Number.isNaN(magnitude)) return this.slowReal(start);
    source.position = at;
    return negative ? -magnitude : magnitude;
  }

  private slowReal(start: number): number {
    this.source.position = start;
    const word = this.source.word();
    if (
      /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(word) &&
      this.source.endsWord(this.bytes[this.source.position])
    ) {
      // Fortran writes a D before the exponent.
      return Number(word.replace(/d/i, "e"));
    }
    // Bounding boxes and fields, which are not used, may hold these.
    if (/^[+-]?(inf|nan)/i.test(word)) return NaN;
    throw this.refuse(start, "a number");
  }

  private refuse(start: number, wanted: string): Error {
    this.source.position = start;
    return this.source.unexpected(wanted);
  }
}

export class BinaryFields implements Fields {
  private readonly view: DataView;
  private readonly end: number;

  constructor(
    private readonly source: Source,
    private readonly sizeBytes: 4 | 8,
    private readonly littleEndian: boolean,
  ) {
    this.view = new DataView(source.bytes.buffer, source.bytes.byteOffset, source.bytes.byteLength);
    this.end = source.bytes.length;
  }

  int(): number {
    return this.view.getInt32(this.take(4), this.littleEndian);
  }

  size(): number {
    const { view, littleEndian } = this;
    const at = this.take(this.sizeBytes);
    if (this.sizeBytes === 4) return view.getUint32(at, littleEndian);
    const low = view.getUint32(littleEndian ? at : at + 4, littleEndian);
    const high = view.getUint32(littleEndian ? at + 4 : at, littleEndian);
    if (high === 0) return low;
    if (high >= 2 ** 21) throw this.source.damaged("a count or a tag is impossibly large");
    return high * 2 ** 32 + low;
  }

  real(): number {
    return this.view.getFloat64(this.take(8), this.littleEndian);
  }

  private take(bytes: number): number {
    const at = this.source.position;
    if (at + bytes > this.end) throw this.source.damaged("the section is shorter than its counts say");
    this.source.position = at + bytes;
    return at;
  }
}

// The numbers of a mesh file, in text or in binary.
import { nearestDouble } from "./decimal.js";
import { SPACE, type Source } from "./source.js";

/** One method for each type of Gmsh's specification. */
export interface Fields {
  int(): number;
  /** A count or a tag, which is never negative. */
  size(): number;
  real(): number;
  /** The next `count` of a type, into the start of an array. */
  sizes(into: Float64Array, count: number): void;
  reals(into: Float64Array, count: number): void;
}

const ZERO = 0x30;
const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const LOWER_E = 0x65;
const LOWER_CASE = 0x20;
/** While a whole number is below this, one more digit leaves it exact. */
const HEAD_FULL = 1e14;

/** The number that four bytes spell, the lowest first, or −1 unless all are digits. */
function fourDigits(word: number): number {
  const digits = word ^ 0x30303030;
  if ((((digits + 0x06060606) | digits) & 0xf0f0f0f0) !== 0) return -1;
  const pairs = (Math.imul(digits, 10) + (digits >>> 8)) & 0x00ff00ff;
  return (pairs & 0xff) * 100 + (pairs >>> 16);
}

function viewOf({ bytes }: Source): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export class TextFields implements Fields {
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private readonly one = new Float64Array(1);

  constructor(private readonly source: Source) {
    this.bytes = source.bytes;
    this.view = viewOf(source);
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

  /** Takes short numbers between white space itself, and leaves all else to `size`. */
  sizes(into: Float64Array, count: number): void {
    const { bytes, view, source } = this;
    const last = bytes.length - 16;
    let at = source.position;
    for (let i = 0; i < count; i++) {
      while (at < last && bytes[at] <= SPACE) at++;
      const start = at;
      if (at < last) {
        let value = fourDigits(view.getInt32(at, true));
        if (value < 0) value = 0;
        else at += 4;
        let byte = bytes[at];
        for (; byte >= ZERO && byte <= ZERO + 9 && at - start < 9; byte = bytes[++at])
          value = (Math.imul(value, 10) + byte - ZERO) | 0;
        into[i] = value;
        if (byte <= SPACE) continue;
      }
      source.position = start;
      into[i] = this.size();
      at = source.position;
    }
    source.position = at;
  }

  real(): number {
    this.readReal(this.one, 0);
    return this.one[0];
  }

  reals(into: Float64Array, count: number): void {
    for (let i = 0; i < count; i++) this.readReal(into, i);
  }

  /** A double that is returned would be boxed on the heap. */
  private readReal(into: Float64Array, index: number): void {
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
    source.position = at;
    into[index] = Number.isNaN(magnitude) ? this.slowReal(start) : negative ? -magnitude : magnitude;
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
    this.view = viewOf(source);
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

  sizes(into: Float64Array, count: number): void {
    for (let i = 0; i < count; i++) into[i] = this.size();
  }

  reals(into: Float64Array, count: number): void {
    for (let i = 0; i < count; i++) into[i] = this.real();
  }

  private take(bytes: number): number {
    const at = this.source.position;
    if (at + bytes > this.end) throw this.source.damaged("the section is shorter than its counts say");
    this.source.position = at + bytes;
    return at;
  }
}

// The bytes of one array of a VTK XML file, taken a piece at a time.
import type { Buffer } from "node:buffer";
import type { Source } from "../source.js";
import { copyOf, ownBuffer } from "./arrays.js";

export interface ByteStream {
  /** The next bytes, in a buffer of their own. Null if there are too few. */
  take(length: number): Buffer<ArrayBuffer> | null;
}

export class RawStream implements ByteStream {
  constructor(
    private readonly source: Source,
    private position: number,
    private readonly end: number,
  ) {}

  take(length: number): Buffer<ArrayBuffer> | null {
    if (this.position + length > this.end) return null;
    return copyOf(this.source.bytes.subarray(this.position, (this.position += length)));
  }
}

/** Far below the longest string that Node can hold. */
const CHUNK_CHARACTERS = 2 ** 20;

/** Writers encode the header and the data together or apart, so padding may stand in the middle. */
export class Base64Stream implements ByteStream {
  /** Characters that make no whole group of four yet, and bytes decoded beyond what was asked for. */
  private pending = "";
  private surplus: Uint8Array = new Uint8Array(0);

  constructor(
    private readonly source: Source,
    private position: number,
    private readonly end: number,
  ) {}

  take(length: number): Buffer<ArrayBuffer> | null {
    if (length > this.end - this.position + this.surplus.length) return null;
    const bytes = ownBuffer(length + 2);
    bytes.set(this.surplus);
    let filled = this.surplus.length;
    while (filled < length) {
      if (this.position >= this.end) return null;
      const text = this.pending + this.characters(4 * Math.ceil((length - filled) / 3) - this.pending.length);
      const whole = text.length - (text.length % 4);
      this.pending = text.slice(whole);
      for (let start = 0; start < whole;) {
        const padding = text.indexOf("=", start);
        const stop = padding < 0 ? whole : Math.min(whole, padding - (padding % 4) + 4);
        filled += bytes.write(text.slice(start, stop), filled, "base64");
        start = stop;
      }
    }
    this.surplus = Uint8Array.from(bytes.subarray(length, filled));
    return bytes.subarray(0, length);
  }

  /** Up to `count` more, without the white space of wrapped lines. */
  private characters(count: number): string {
    const { source, position: start } = this;
    this.position = Math.min(start + Math.min(count, CHUNK_CHARACTERS), this.end);
    const text = source.bytes.toString("latin1", start, this.position);
    if (!/[^A-Za-z0-9+/=]/.test(text)) return text;
    const stray = text.search(/[^A-Za-z0-9+/= \t\r\n]/);
    if (stray >= 0) throw source.at(start + stray).unexpected("more base64");
    source.at(this.position).skipSpace();
    this.position = source.position;
    return text.replace(/\s+/g, "");
  }
}

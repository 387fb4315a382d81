// The bytes of one array of a VTK XML file, taken a piece at a time.
import type { Buffer } from "node:buffer";
import { SPACE, type Source } from "../source.js";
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

const PADDING = 0x3d;
/** The six bits that each character stands for, or −1. */
const SEXTETS = new Int8Array(256).fill(-1);
[..."ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"].forEach((letter, value) => {
  SEXTETS[letter.charCodeAt(0)] = value;
});

/**
 * Writers encode the header and the data together or apart, so padding may stand in the middle. Node's own decoder
 * stops there, passes over damage in silence, and needs the text copied into strings first, which triples the time.
 */
export class Base64Stream implements ByteStream {
  /** The last `count` bits of `bits` are decoded, but make no whole byte yet. */
  private bits = 0;
  private count = 0;

  constructor(
    private readonly source: Source,
    private position: number,
    private readonly end: number,
  ) {}

  take(length: number): Buffer<ArrayBuffer> | null {
    if (length > this.end - this.position) return null;
    const bytes = ownBuffer(length);
    for (let filled = 0; filled < length;) {
      if (this.count === 0) filled = this.decodeGroups(bytes, filled);
      if (filled === length) break;
      if (this.position >= this.end) return null;
      const character = this.source.bytes[this.position++];
      if (character === PADDING) this.count = 0;
      else if (SEXTETS[character] >= 0) {
        this.bits = (this.bits << 6) | SEXTETS[character];
        this.count += 6;
        if (this.count >= 8) bytes[filled++] = this.bits >> (this.count -= 8);
      } else if (character > SPACE) throw this.source.at(this.position - 1).unexpected("more base64");
    }
    return bytes;
  }

  /** Takes four characters at a time, as long as they are plain ones. Gives how far `bytes` is then filled. */
  private decodeGroups(bytes: Uint8Array, filled: number): number {
    const text = this.source.bytes;
    let at = this.position;
    for (let left = Math.floor(Math.min((this.end - at) / 4, (bytes.length - filled) / 3)); left > 0; left--, at += 4) {
      const group =
        (SEXTETS[text[at]] << 18) |
        (SEXTETS[text[at + 1]] << 12) |
        (SEXTETS[text[at + 2]] << 6) |
        SEXTETS[text[at + 3]];
      if (group < 0) break;
      bytes[filled++] = group >> 16;
      bytes[filled++] = group >> 8;
      bytes[filled++] = group;
    }
    this.position = at;
    return filled;
  }
}

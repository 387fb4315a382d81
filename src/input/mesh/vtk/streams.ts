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

/** The twelve bits of two characters, or a negative number. */
const PAIRS = new Int16Array(2 ** 16);
for (let pair = 0; pair < PAIRS.length; pair++) PAIRS[pair] = (SEXTETS[pair >> 8] << 6) | SEXTETS[pair & 255];

/**
 * Writers encode the header and the data together or apart, so padding may stand in the middle. Node's own decoder
 * stops there, passes over damage in silence, and needs the text copied into strings first, which triples the time.
 */
export class Base64Stream implements ByteStream {
  /** The last `count` bits of `bits` are decoded, but make no whole byte yet. */
  private bits = 0;
  private count = 0;
  private readonly text: DataView;

  constructor(
    private readonly source: Source,
    private position: number,
    private readonly end: number,
  ) {
    this.text = new DataView(source.bytes.buffer, source.bytes.byteOffset, source.bytes.length);
  }

  take(length: number): Buffer<ArrayBuffer> | null {
    if (length > this.end - this.position) return null;
    const bytes = ownBuffer(length);
    const view = new DataView(bytes.buffer);
    for (let filled = 0; filled < length;) {
      if (this.count === 0) filled = this.decodeGroups(view, filled);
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
  private decodeGroups(bytes: DataView, filled: number): number {
    const { text } = this;
    let at = this.position;
    // Each turn writes a fourth byte, which the next one replaces.
    for (let left = Math.floor(Math.min((this.end - at) / 4, (bytes.byteLength - filled - 1) / 3)); left > 0; left--) {
      const word = text.getInt32(at);
      const group = (PAIRS[word >>> 16] << 12) | PAIRS[word & 0xffff];
      if (group < 0) break;
      bytes.setInt32(filled, group << 8);
      filled += 3;
      at += 4;
    }
    this.position = at;
    return filled;
  }
}

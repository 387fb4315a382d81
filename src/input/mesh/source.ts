// A mesh file being read: a position in its bytes, and errors that say where that is.
import { Buffer } from "node:buffer";
import { failure } from "../../diagnostics/catalogue.js";
import type { OcpError } from "../../diagnostics/diagnostic.js";
import { quoted } from "../describe.js";
import { decodeText } from "../text.js";

export const SPACE = 0x20;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const LONGEST_WORD = 1024;
const LONGEST_LINE = 4096;

export class Source {
  readonly bytes: Buffer;
  position = 0;
  binary = false;
  /** A byte that ends a word, as white space does. */
  separator = SPACE;

  constructor(
    bytes: Uint8Array,
    readonly name: string,
  ) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    while (this.bytes.toString("utf8", this.position, this.position + 3) === "\ufeff") this.position += 3;
  }

  skipSpace(): void {
    while (this.bytes[this.position] <= SPACE) this.position++;
  }

  /** The next byte that is not white space, or undefined at the end. */
  peek(): number | undefined {
    this.skipSpace();
    return this.bytes[this.position];
  }

  /** Whether only white space is left of the line. */
  atLineEnd(): boolean {
    for (; this.bytes[this.position] <= SPACE; this.position++) if (isLineEnd(this.bytes[this.position])) return true;
    return this.position >= this.bytes.length;
  }

  endsWord(byte: number): boolean {
    return !(byte > SPACE) || byte === this.separator;
  }

  word(): string {
    this.skipSpace();
    const start = this.position;
    while (!this.endsWord(this.bytes[this.position]) && this.position - start < LONGEST_WORD) this.position++;
    return this.bytes.toString("latin1", start, this.position);
  }

  /** The next word, without moving. */
  nextWord(): string {
    const start = this.position;
    const word = this.word();
    this.position = start;
    return word;
  }

  /** Moves past the end of the line, and no further, since binary data may follow. */
  skipLine(): void {
    const { bytes } = this;
    const end = this.lineEnd();
    const pair = bytes[end] === CARRIAGE_RETURN && bytes[end + 1] === LINE_FEED;
    this.position = Math.min(end + (pair ? 2 : 1), bytes.length);
  }

  /** The rest of the line as text, trimmed. */
  line(): string {
    const start = this.position;
    this.skipLine();
    return decodeText(this.bytes.subarray(start, Math.min(this.position, start + LONGEST_LINE))).trim();
  }

  /** Checks, before anything is allocated for them, that the file has room for `count` records of `fields` numbers. */
  expectRoom(count: number, fields: number, what: string): void {
    if (count * fields * (this.binary ? 4 : 2) <= this.bytes.length - this.position + 1) return;
    throw this.tooShort(`the file is too short for the ${count} ${what} that it declares`);
  }

  unexpected(wanted: string): OcpError {
    if (this.peek() === undefined) return this.tooShort(`expected ${wanted}`);
    return this.damaged(`expected ${wanted} but found ${quoted(this.nextWord() || ",")}`);
  }

  damaged(detail: string): OcpError {
    return failure("mesh-damaged", { name: this.name, where: this.where(), detail });
  }

  /** Something that the file declares would reach past its end. */
  tooShort(detail: string): OcpError {
    return this.cutOff(detail);
  }

  cutOff(detail: string): OcpError {
    return failure("mesh-cut-off", { name: this.name, where: this.where(), detail });
  }

  /** Moves to `position`, for an error about what stands there. */
  at(position: number): this {
    this.position = position;
    return this;
  }

  where(): string {
    if (this.binary) return `byte ${this.position}`;
    let line = 1;
    for (let i = 0; i < Math.min(this.position, this.bytes.length - 1); i++) {
      const byte = this.bytes[i];
      if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && this.bytes[i + 1] !== LINE_FEED)) line++;
    }
    return `line ${line}`;
  }

  private lineEnd(): number {
    let end = this.position;
    while (end < this.bytes.length && !isLineEnd(this.bytes[end])) end++;
    return end;
  }
}

function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN;
}

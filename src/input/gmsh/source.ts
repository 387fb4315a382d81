// A Gmsh file being read: its sections, and errors that say where in it they are.
import { Buffer } from "node:buffer";
import { failure } from "../../diagnostics/catalogue.js";
import type { OcpError } from "../../diagnostics/diagnostic.js";
import { printable, quoted } from "../describe.js";

export const SPACE = 0x20;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const DOLLAR = 0x24;
const LONGEST_LINE = 1024;

export class Source {
  readonly bytes: Buffer;
  position = 0;
  binary = false;
  private section = "";
  private sectionStart = 0;

  constructor(
    bytes: Uint8Array,
    readonly name: string,
  ) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  /** Moves into the next section and gives its name, or null at the end. As in Gmsh, text between sections is ignored. */
  openSection(): string | null {
    for (this.skipSpace(); this.bytes[this.position] !== DOLLAR; this.skipSpace()) {
      if (this.position >= this.bytes.length) return null;
      this.restOfLine();
    }
    this.section = this.word().slice(1);
    if (this.section.startsWith("End")) throw this.damaged(`${quoted(`$${this.section}`)} closes no section`, false);
    this.restOfLine();
    this.sectionStart = this.position;
    return this.section;
  }

  closeSection(): void {
    this.skipSpace();
    const start = this.position;
    if (this.word() === `$End${this.section}`) return;
    this.position = start;
    throw this.unexpected(`$End${this.section}, by the section's counts,`);
  }

  /** Passes over the rest of the section, and gives its bytes. */
  skipSection(): Buffer {
    const start = this.position;
    const end = this.sectionEnd();
    if (end < 0) throw this.cutOff();
    this.position = end;
    return this.bytes.subarray(start, end);
  }

  skipSpace(): void {
    while (this.bytes[this.position] <= SPACE) this.position++;
  }

  word(): string {
    this.skipSpace();
    const start = this.position;
    while (this.bytes[this.position] > SPACE && this.position - start < LONGEST_LINE) this.position++;
    return this.bytes.toString("latin1", start, this.position);
  }

  /** Moves past the end of the line, and no further, since binary data may follow. */
  restOfLine(): Buffer {
    const { bytes, position: start } = this;
    let end = start;
    while (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== CARRIAGE_RETURN) end++;
    const pair = bytes[end] === CARRIAGE_RETURN && bytes[end + 1] === LINE_FEED;
    this.position = Math.min(end + (pair ? 2 : 1), bytes.length);
    return bytes.subarray(start, end);
  }

  /** Checks, before anything is allocated for them, that the file has room for `count` records of `fields` numbers. */
  expectRoom(count: number, fields: number, what: string): void {
    if (count * fields * (this.binary ? 4 : 2) <= this.bytes.length - this.position) return;
    throw this.damaged(`the file is too short for the ${count} ${what} that it declares`);
  }

  unexpected(wanted: string): OcpError {
    const start = this.position;
    const found = this.word();
    this.position = start;
    return this.damaged(`expected ${wanted} but found ${quoted(found)}`);
  }

  /** Whatever goes wrong in a section that never ends is put down to that. */
  damaged(detail: string, inSection = true): OcpError {
    if (inSection && this.sectionEnd() < 0) return this.cutOff();
    return failure("mesh-damaged", { name: this.name, where: this.where(), detail });
  }

  private cutOff(): OcpError {
    return failure("mesh-cut-off", { name: this.name, detail: `its $${printable(this.section)} section never ends` });
  }

  private sectionEnd(): number {
    return this.bytes.indexOf(`$End${this.section}`, this.sectionStart, "latin1");
  }

  private where(): string {
    if (this.binary) return `byte ${this.position}`;
    let line = 1;
    for (let i = 0; i < this.position; i++) {
      const byte = this.bytes[i];
      if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && this.bytes[i + 1] !== LINE_FEED)) line++;
    }
    return `line ${line}`;
  }
}

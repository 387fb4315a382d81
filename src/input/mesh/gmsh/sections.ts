// The sections of a Gmsh file.
import type { OcpError } from "../../../diagnostics/diagnostic.js";
import { printable, quoted } from "../../describe.js";
import { Source } from "../source.js";

const DOLLAR = 0x24;

export class SectionedSource extends Source {
  private section = "";
  private sectionStart = 0;

  /** Moves into the next section and gives its name, or null at the end. As in Gmsh, text between sections is ignored. */
  openSection(): string | null {
    for (let byte = this.peek(); byte !== DOLLAR; byte = this.peek()) {
      if (byte === undefined) return null;
      this.skipLine();
    }
    this.section = this.word().slice(1);
    if (this.section.startsWith("End")) throw super.damaged(`${quoted(`$${this.section}`)} closes no section`);
    this.skipLine();
    this.sectionStart = this.position;
    return this.section;
  }

  closeSection(): void {
    if (this.nextWord() !== `$End${this.section}`)
      throw this.unexpected(`$End${this.section}, by the section's counts,`);
    this.word();
  }

  /** Passes over the rest of the section, and gives its bytes. */
  skipSection(): Uint8Array {
    const start = this.position;
    const end = this.sectionEnd();
    if (end < 0) throw this.neverEnds();
    this.position = end;
    return this.bytes.subarray(start, end);
  }

  /** Whatever goes wrong in a section that never ends is put down to that. */
  override damaged(detail: string): OcpError {
    return this.sectionEnd() < 0 ? this.neverEnds() : super.damaged(detail);
  }

  override tooShort(detail: string): OcpError {
    return this.damaged(detail);
  }

  private neverEnds(): OcpError {
    return this.at(this.bytes.length).cutOff(`its $${printable(this.section)} section never ends`);
  }

  private sectionEnd(): number {
    return this.bytes.indexOf(`$End${this.section}`, this.sectionStart, "latin1");
  }
}

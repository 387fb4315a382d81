// The lines of an Abaqus file: keywords with their parameters, and data between commas.
import { TextFields } from "../fields.js";
import type { Source } from "../source.js";

const [STAR, COMMA, ZERO] = [0x2a, 0x2c, 0x30];

export interface Keyword {
  /** In upper case without spaces, as are the keys of the parameters. */
  name: string;
  parameters: Map<string, string>;
  position: number;
}

export class Lines {
  private readonly fields: TextFields;

  constructor(readonly source: Source) {
    source.separator = COMMA;
    this.fields = new TextFields(source);
  }

  /** Passes over any data to the next keyword. Null at the end. */
  nextKeyword(): Keyword | null {
    const { source } = this;
    while (this.hasData()) source.skipLine();
    if (source.peek() === undefined) return null;
    const { position } = source;
    const lines = [source.line()];
    // A line that ends in a comma goes on, but some writers leave a comma before the data too.
    while (lines[lines.length - 1].endsWith(",") && this.hasData()) {
      const start = source.position;
      const line = source.line();
      if (!/^([a-z][\w ]*=|(generate|internal|unsorted)\s*(,|$))/i.test(line)) {
        source.position = start;
        break;
      }
      lines.push(line);
    }
    const [name, ...rest] = lines.flatMap(cellsOf);
    const parameters = new Map(
      rest.map((cell) => {
        const [key, ...value] = cell.split("=");
        return [squeezed(key), unquoted(value.join("="))];
      }),
    );
    return { name: squeezed(name).slice(1), parameters, position };
  }

  /** Moves past blank lines and comments, and says whether a line of data follows. */
  hasData(): boolean {
    const { source } = this;
    while (source.peek() === STAR && source.bytes[source.position + 1] === STAR) source.skipLine();
    const next = source.peek();
    return next !== undefined && next !== STAR;
  }

  /** Whether the line has another field. Commas that only trail are passed over. */
  hasField(): boolean {
    const { source } = this;
    const start = source.position;
    while (!source.atLineEnd() && source.bytes[source.position] === COMMA) source.position++;
    if (source.atLineEnd()) return false;
    source.position = start;
    return true;
  }

  isNumberNext(): boolean {
    const { source } = this;
    source.skipSpace();
    let at = source.position;
    while (source.bytes[at] >= ZERO && source.bytes[at] <= ZERO + 9) at++;
    return at > source.position && source.endsWord(source.bytes[at]);
  }

  /** It may stand on the next line. */
  size(): number {
    return this.afterField(this.fields.size());
  }

  /** A field that is empty or left out is 0. */
  real(): number {
    const { source } = this;
    return this.afterField(source.atLineEnd() || source.bytes[source.position] === COMMA ? 0 : this.fields.real());
  }

  /** The rest of the line's fields, as text. */
  cells(): string[] {
    return cellsOf(this.source.line()).map(unquoted);
  }

  private afterField(value: number): number {
    const { source } = this;
    if (!source.atLineEnd() && source.bytes[source.position] === COMMA) source.position++;
    return value;
  }
}

/** A comma in quotation marks parts nothing. */
function cellsOf(line: string): string[] {
  return line.match(/(?:"[^"]*"|[^,])+/g) ?? [];
}

function unquoted(text: string): string {
  return text.replaceAll('"', "").trim();
}

function squeezed(text: string): string {
  return text.replace(/\s/g, "").toUpperCase();
}

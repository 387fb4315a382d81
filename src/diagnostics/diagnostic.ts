/** A stretch of the source. Offsets count UTF-16 units from 0; lines and columns count from 1. */
export interface Span {
  offset: number;
  length: number;
  line: number;
  column: number;
}

export interface Diagnostic {
  severity: "error" | "notice";
  /** A readable code from the catalogue, such as "unknown-name". */
  code: string;
  message: string;
  hint?: string;
  /** The problem file's name. */
  file?: string;
  span?: Span;
}

/** Every failure that the library reports. `code` is that of the first diagnostic. */
export class OcpError extends Error {
  override readonly name = "OcpError";
  readonly code: string;
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[], options?: ErrorOptions) {
    super(diagnostics.map(oneLine).join("\n"), options);
    this.code = diagnostics[0]?.code ?? "internal";
    this.diagnostics = diagnostics;
  }
}

function oneLine({ file, span, message }: Diagnostic): string {
  return span ? `${file ?? "problem"}:${span.line}:${span.column}: ${message}` : message;
}

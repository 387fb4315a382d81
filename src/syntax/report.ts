// Collects the diagnostics of one pass over a source.
import { diagnostic, type ArgsOf, type Code } from "../diagnostics/catalogue.js";
import { OcpError, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Range, Source } from "./positions.js";

const MOST_ERRORS = 50;

/** Leaves a statement whose fault has been reported. One instance serves, since its stack is of no use. */
export const ABANDONED = new Error("abandoned");

export class Report {
  readonly errors: Diagnostic[] = [];
  readonly notices: Diagnostic[] = [];

  constructor(
    readonly source: Source,
    readonly file: string | undefined,
  ) {}

  /** Once full, further errors are dropped, so callers can spare themselves the work of wording them. */
  get full(): boolean {
    return this.errors.length >= MOST_ERRORS;
  }

  add<C extends Code>(code: C, args: ArgsOf<C>, at: Range | undefined): void {
    if (this.full) return;
    const made = diagnostic(code, args, at && { file: this.file, span: this.source.span(at) });
    const list = made.severity === "error" ? this.errors : this.notices;
    if (!list.some((old) => old.message === made.message && old.span?.offset === made.span?.offset)) list.push(made);
  }

  /** Reports an error and leaves the enclosing `attempt`. */
  refuse<C extends Code>(code: C, args: ArgsOf<C>, at: Range | undefined): never {
    this.add(code, args, at);
    throw ABANDONED;
  }

  /** Undefined if the work was abandoned, or not begun because the report is full. */
  attempt<T>(work: () => T): T | undefined {
    if (this.full) return undefined;
    try {
      return work();
    } catch (error) {
      if (error === ABANDONED) return undefined;
      throw error;
    }
  }

  /** The errors so far, in the order of the source. */
  toError(): OcpError {
    return new OcpError(this.errors.toSorted((a, b) => (a.span?.offset ?? -1) - (b.span?.offset ?? -1)));
  }
}

/** One code of the catalogue. */
export interface Entry {
  /** An error unless stated. */
  severity?: "notice";
  /** One sentence for the list of codes in the manual. */
  about: string;
  /** The message says what is wrong, in lower case with no full stop; the hint gives the cure. */
  text: (args: never) => { message: string; hint?: string | undefined };
}

export type Messages = Record<string, Entry>;

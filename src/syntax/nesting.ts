/** Apart from the parser, so that a process which compiles nothing can know the limits without loading it. */
export const DEFAULT_NESTING = 100;

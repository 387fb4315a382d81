// Messages about the text of a problem file.
import type { Messages } from "./entry.js";

export const syntaxMessages = {
  "source-too-large": {
    about: "The source is longer than the `sourceBytes` limit.",
    text: ({ limit }: { limit: number }) => ({
      message: `the source is larger than the limit of ${limit} bytes`,
      hint: 'keep bulk data in a file and read it with samples("…") or file("…"), or raise limits.sourceBytes',
    }),
  },
} satisfies Messages;

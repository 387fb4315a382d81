// Messages about mesh files, polygons and sample files.
import type { Messages } from "./entry.js";
import { meshMessages } from "./meshes.js";
import { sampleMessages } from "./samples.js";

const polygonMessages = {
  "polygon-degenerate": {
    about: "An outline or a hole is not a polygon with an area.",
    text: ({ ring, detail }: { ring: string; detail: string }) => ({
      message: `${ring} ${detail}`,
      hint: "list three or more corners in order, such as [[0, 0], [1, 0], [0, 1]]",
    }),
  },
  "polygon-crossing": {
    about: "Edges of a polygon cross or touch.",
    text: ({ ring, other, edges }: { ring: string; other: string; edges: [string, string] }) => ({
      message: `${ring} crosses or touches ${ring === other ? "itself" : other}: the edge ${edges[0]} meets the edge ${edges[1]}`,
      hint:
        ring === other
          ? "list the corners in the order in which they follow one another along the boundary"
          : "keep holes clear of the outline and of each other; draw a notch as part of the outline",
    }),
  },
  "polygon-misplaced-hole": {
    about: "A hole lies outside the outline, or inside another hole.",
    text: ({ ring, detail }: { ring: string; detail: string }) => ({
      message: `${ring} ${detail}`,
      hint: "the first list is the outline, and each hole must lie in what it encloses",
    }),
  },
  "polygon-too-fine": {
    about: "A polygon has a gap or an edge too small for the precision of its coordinates.",
    text: ({ at }: { at: string }) => ({
      message: `the polygon all but touches itself near ${at}, or is too small there for the precision of its coordinates`,
      hint: "widen or close the gap, or move a part that is far from the origin nearer to it",
    }),
  },
  "polygon-too-many-nodes": {
    about: "The mesh of a polygon would have more nodes than the limit allows.",
    text: ({ limit, at }: { limit: number; at: string | null }) => ({
      message: `the polygon's mesh would have more nodes than the limit of ${limit}`,
      hint: at === null ? "choose a larger mesh size" : `choose a larger mesh size, or widen the polygon near ${at}`,
    }),
  },
} satisfies Messages;

export const inputMessages = { ...meshMessages, ...polygonMessages, ...sampleMessages } satisfies Messages;

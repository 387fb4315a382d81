// Messages about mesh files, polygons and sample files.
import type { Messages } from "./entry.js";

export const inputMessages = {} satisfies Messages;

// Messages about the API, the addon and the limits.
import type { Messages } from "./entry.js";

export const runtimeMessages = {} satisfies Messages;

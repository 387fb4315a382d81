// ocpc build
import { buildAddon } from "../runtime/build.js";

export async function build(): Promise<void> {
  process.stdout.write(`Built ${await buildAddon()}\n`);
}

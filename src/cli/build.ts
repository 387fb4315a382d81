// ocpc build
import { buildAddon } from "../runtime/build.js";

export async function build({ mpi }: { mpi?: boolean }): Promise<void> {
  process.stdout.write(`Built ${await buildAddon(mpi)}\n`);
}

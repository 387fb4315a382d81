// Where the package is installed, whether this code runs from src/ or from dist/.
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";

const require = createRequire(import.meta.url);

export const packageRoot = dirname(require.resolve("ocpc/package.json"));
export const { version } = require("ocpc/package.json") as { version: string };

export const builtAddonPath = join(packageRoot, "build", "Release", "ocpc.node");
export const builtMpiAddonPath = join(packageRoot, "build-mpi", "Release", "ocpc.node");
export const mpiAddonPath = () => resolve(process.env.OCPC_MPI_ADDON || builtMpiAddonPath);
export const prebuiltAddonPath = (platform: string) => join(packageRoot, "prebuilds", platform, "ocpc.node");

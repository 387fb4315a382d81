// Messages about the API, the addon and the limits.
import { listed } from "../suggest.js";
import type { Messages } from "./entry.js";

export const raise = (limit: string) => `raise limits.${limit} (on the command line, --limit ${limit}=…)`;

export const MPI_NEEDS = "PETSc and MPI (on Debian: apt install libpetsc-real-dev openmpi-bin pkg-config)";

export function size(bytes: number): string {
  const power = Math.max(0, Math.min(4, Math.floor(Math.log2(bytes) / 10)));
  return `${Number((bytes / 1024 ** power).toPrecision(4))} ${["bytes", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

const callMessages = {
  "invalid-argument": {
    about: "An argument or an option of the API has the wrong type or range.",
    text: ({ name, wanted, got }: { name: string; wanted: string; got: string }) => ({
      message: `${name} must be ${wanted}, not ${got}`,
    }),
  },
  "unknown-argument": {
    about: "An option, a limit or an input has a name that this call does not know.",
    text: (args: { name: string; key: string; known: readonly string[]; suggestion: string | undefined }) => ({
      message: `"${args.key}" is not a known key of ${args.name}`,
      hint:
        args.suggestion === undefined
          ? `here it takes ${listed(args.known) || "none"}`
          : `did you mean "${args.suggestion}"?`,
    }),
  },
  "missing-input": {
    about: "A solve got no values for an `input` field.",
    text: ({ name }: { name: string }) => ({
      message: `the input ${name} has no values`,
      hint: `pass inputs: { ${name} } through the API; for the command line, write let ${name} = samples("file.csv", "column")`,
    }),
  },
  "input-length": {
    about: "An input array does not have one value for each node.",
    text: ({ name, length, nodes }: { name: string; length: number; nodes: number }) => ({
      message: `the input ${name} has ${length} values, but the mesh has ${nodes} nodes`,
      hint:
        length === 0
          ? "an array whose buffer was transferred is empty"
          : "give one value for each point of solver.mesh, or pass a function of x1, x2 and x3",
    }),
  },
  "input-not-finite": {
    about: "An input has a value that is not a finite number.",
    text: ({ name, got, at }: { name: string; got: string; at: string }) => ({
      message: `the input ${name} must be a finite number, but is ${got} at ${at}`,
    }),
  },
  "solver-closed": {
    about: "A solver was used after `close`, or closed during a solve.",
    text: () => ({ message: "the solver is closed", hint: "prepare another" }),
  },
  "solver-busy": {
    about: "A solver was asked for a second solve before the first had settled.",
    text: () => ({
      message: "the solver is still solving",
      hint: "await that solve first, or prepare one solver for each solve that runs at once",
    }),
  },
  "no-fields": {
    about: "A result without its arrays was sampled.",
    text: () => ({
      message: "the result has no arrays to sample",
      hint: 'solve without fields: "none", and do not transfer the buffers of the field or the mesh',
    }),
  },
} satisfies Messages;

const fileMessages = {
  "no-base-dir": {
    about: "The source names a file, but no `baseDir` was given.",
    text: ({ path }: { path: string }) => ({
      message: `cannot read "${path}" without the baseDir option`,
      hint: "pass baseDir, the folder below which the source may read files",
    }),
  },
  "outside-base-dir": {
    about: "The source names a file outside `baseDir`, or a link to one.",
    text: ({ path }: { path: string }) => ({
      message: `"${path}" leads outside baseDir`,
      hint: "put the file itself below that folder",
    }),
  },
  "unreadable-file": {
    about: "A file that the source names is missing or cannot be read.",
    text: ({ path, reason }: { path: string; reason: string }) => ({
      message: `cannot read "${path}": ${reason}`,
      hint: "a path starts from the problem file's folder, or from baseDir in the API",
    }),
  },
} satisfies Messages;

const limitMessages = {
  "file-too-large": {
    about: "A mesh or sample file is larger than the `fileBytes` limit.",
    text: ({ path, bytes, limit }: { path: string; bytes: number; limit: number }) => ({
      message: `"${path}" has ${size(bytes)}, more than the limit of ${size(limit)}`,
      hint: `use a smaller file, or ${raise("fileBytes")}`,
    }),
  },
  "mesh-limit": {
    about: "A mesh passed as arrays is larger than the `nodes` or `cells` limit.",
    text: ({ name, count, limit }: { name: string; count: number; limit: number }) => ({
      message: `the mesh has ${count} ${name}, more than the limit of ${limit}`,
      hint: `use a coarser mesh, or raise limits.${name}`,
    }),
  },
  "memory-limit": {
    about: "The estimated memory of a solve is more than the `memoryBytes` limit.",
    text: ({ detail, limit }: { detail: string; limit: number }) => ({
      message: `the mesh is too large for ${size(limit)} of memory: ${detail}`,
      hint: `use a coarser mesh or, if the machine has more, ${raise("memoryBytes")}`,
    }),
  },
  checkpointed: {
    severity: "notice",
    about:
      "The history of a problem in time does not fit `memoryBytes`, so its states are recomputed from checkpoints.",
    text: ({ needed, limit }: { needed: number; limit: number }) => ({
      message: `the whole history would take ${size(needed)}, over the limit of ${size(limit)}, so it is recomputed from checkpoints`,
      hint: `the answer is the same, but may take longer; if the machine has more memory, ${raise("memoryBytes")}`,
    }),
  },
  "result-too-large": {
    about:
      "A problem in time can be solved from checkpoints, but its fields at every instant would not fit `totalMemoryBytes`.",
    text: ({ needed, limit }: { needed: number; limit: number }) => ({
      message: `the fields at every instant would take ${size(needed)}, over the limit of ${size(limit)}`,
      hint: `ask for no fields: leave out --out, or pass fields: "none"; or ${raise("totalMemoryBytes")}`,
    }),
  },
  "time-limit": {
    about: "A call took longer than the `seconds` limit.",
    text: ({ seconds }: { seconds: number }) => ({
      message: `stopped at the time limit of ${seconds} s`,
      hint: `use a coarser mesh, or ${raise("seconds")}`,
    }),
  },
} satisfies Messages;

const addonMessages = {
  "addon-unavailable": {
    about: "The native addon is missing, or was built for another system.",
    text: ({ reason, chosen, tools }: { reason: string; chosen: boolean; tools: string }) => ({
      message: `cannot load the native addon (${reason}); ${chosen ? "unset OCPC_ADDON, or " : ""}run "npx ocpc build"`,
      hint: `the build needs CMake and a C++20 compiler (${tools})`,
    }),
  },
  "build-failed": {
    about: "The native addon could not be compiled.",
    text: ({ folder, tools, mpi }: { folder: string; tools: string; mpi: boolean }) => ({
      message: `the ${mpi ? "addon for ranks" : "native addon"} did not build; the lines above say why`,
      hint: `it needs ${mpi ? `${MPI_NEEDS}, ` : ""}CMake 3.18 or later and a C++20 compiler (${tools}); to start afresh, delete ${folder}`,
    }),
  },
} satisfies Messages;

export const runtimeMessages = {
  ...callMessages,
  ...fileMessages,
  ...limitMessages,
  ...addonMessages,
} satisfies Messages;

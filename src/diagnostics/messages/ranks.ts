// Messages about runs on several ranks.
import type { Messages } from "./entry.js";
import { MPI_NEEDS, raise, size } from "./runtime.js";

interface Ending {
  command: string;
  status: number | null;
  output: string;
}

const ending = ({ command, status, output }: Ending) =>
  `"${command}" ${status === null ? "was killed" : `ended with status ${status}`}${output && `, and said:\n${output}`}`;

export const rankMessages = {
  "mpi-unavailable": {
    about: "Ranks were asked for, but their addon is not built, or cannot be loaded.",
    text: ({ reason }: { reason: string }) => ({
      message: `cannot load the addon for ranks (${reason}); run "npx ocpc build --mpi"`,
      hint: `the build needs ${MPI_NEEDS}; OCPC_MPI_ADDON, if set, names the addon to load`,
    }),
  },
  "launcher-failed": {
    about: "The launcher could not be run, or ended before its ranks had started.",
    text: (facts: Ending) => ({
      message: `the ranks did not start: ${ending(facts)}`,
      hint: "the launcher must be that of PETSc's own MPI, and every host must see Node, ocpc and the scratch folder under the same paths",
    }),
  },
  "wrong-rank-count": {
    about: "The launcher started another number of ranks than was asked for, or ranks that do not know of each other.",
    text: ({ command, size, wanted }: { command: string; size: number; wanted: number | null }) => ({
      message:
        wanted === null
          ? `"${command}" started processes that do not know of each other`
          : `"${command}" started ${size === 1 ? "a rank that is alone" : `${size} ranks`}, but ${wanted} ${wanted === 1 ? "was" : "were"} asked for`,
      hint: "give the launcher the same number; if it has that, it is not that of PETSc's own MPI, or srun needs --mpi=pmix",
    }),
  },
  "rank-died": {
    about: "A rank or its launcher ended in mid-run. The other ranks have been ended too.",
    text: (facts: Ending) => ({
      message: `a rank died: ${ending(facts)}`,
      hint: "a rank that is killed by signal 9 has most often run out of memory, or out of the scheduler's time",
    }),
  },
  "unusable-scratch": {
    about: "The folder through which the ranks get their work and give their results cannot be written or read.",
    text: ({ folder, cause }: { folder: string; cause: string }) => ({
      message: `cannot use the scratch folder "${folder}": ${cause}`,
      hint: "name a folder that has room and that all hosts share, with --scratch or the scratch option",
    }),
  },
  "too-large-to-gather": {
    about: "The mesh and the fields of all ranks would not fit `totalMemoryBytes` in one process.",
    text: ({ needed, limit }: { needed: number; limit: number }) => ({
      message: `gathering the ranks' pieces would take ${size(needed)}, over the limit of ${size(limit)}`,
      hint: `write only .pvtu, .pvd and .signals.csv files; in the API, pass fields: "none" and no function as an input; or ${raise("totalMemoryBytes")}`,
    }),
  },
  "written-in-pieces": {
    severity: "notice",
    about: "The result is too large to gather, so each rank has written its piece, and a `.pvtu` lists them.",
    text: ({ path, instead }: { path: string; instead: string }) => ({
      message: `the result is too large to gather, so ${instead === path ? `"${path}" lists .pvtu files` : `"${instead}" is written in place of "${path}"`}`,
      hint: `ParaView opens it in the same way; to gather it all the same, ${raise("totalMemoryBytes")}`,
    }),
  },
} satisfies Messages;

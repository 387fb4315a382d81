// How the ranks are started: by which command, in which environment, and where they exchange their files.
import { tmpdir } from "node:os";
import type { Settings } from "../settings.js";

export interface Launcher {
  /** The rank's own command follows these words. */
  command: string[];
  env: NodeJS.ProcessEnv;
  scratch: string;
}

/** Within a job of Slurm, PBS, LSF or Grid Engine, mpiexec itself spreads the ranks over the job's hosts. */
const JOB_VARIABLES = ["SLURM_JOB_ID", "PBS_JOBID", "LSB_JOBID", "PE_HOSTFILE"];

/** What the environment already sets is kept. */
export function launcherOf(
  { ranks = 1, launcher, scratch, threads = 1 }: Settings,
  // The host's own flags for Node, such as its preloads, are not meant for the ranks.
  { NODE_OPTIONS, ...given }: NodeJS.ProcessEnv,
  cores: number,
): Launcher {
  const isLocal = !launcher && !JOB_VARIABLES.some((name) => name in given);
  const env = {
    // A BLAS would start a thread a core in every rank.
    OMP_NUM_THREADS: "1",
    OPENBLAS_NUM_THREADS: given.OMP_NUM_THREADS ?? "1",
    // Otherwise srun lets the others wait for a dead rank for ever.
    SLURM_KILL_BAD_EXIT: "1",
    ...(launcher ? {} : forOpenMpi(isLocal && ranks > cores, threads)),
    ...given,
  };
  return {
    command: launcher ?? ["mpiexec", "-n", String(ranks)],
    env,
    scratch: scratch ?? (isLocal ? tmpdir() : process.cwd()),
  };
}

/** Variables rather than flags, since another MPI's mpiexec ignores them. Those with PRTE are for version 5. */
function forOpenMpi(isCrowded: boolean, threads: number): NodeJS.ProcessEnv {
  return {
    OMPI_ALLOW_RUN_AS_ROOT: "1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
    // It counts cores where we count their hardware threads, so it may refuse ranks that are not crowded.
    OMPI_MCA_rmaps_base_oversubscribe: "1",
    PRTE_MCA_rmaps_default_mapping_policy: ":oversubscribe",
    // A rank has nothing to save, so it needs no time between the signals that end it.
    OMPI_MCA_odls_base_sigkill_timeout: "0",
    ...(isCrowded && { OMPI_MCA_mpi_yield_when_idle: "1" }),
    ...((isCrowded || threads > 1) && {
      OMPI_MCA_hwloc_base_binding_policy: "none",
      PRTE_MCA_hwloc_default_binding_policy: "none",
    }),
  };
}

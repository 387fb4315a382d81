// The `ocpc` command. Each command's code loads only when it runs, which keeps a small solve quick.
import { Command, CommanderError, Option } from "commander";
import { version } from "../runtime/package.js";
import { EXIT, reportFailure } from "./failure.js";
import type { CheckFlags, ProblemFlags, RunFlags, StudyFlags, SweepFlags } from "./flags.js";
import { ignoreClosedPipes } from "./terminal.js";

const program = new Command("ocpc")
  .description("Solve optimal control problems for diffusion, convection and reaction, steady or in time.")
  .version(version)
  .exitOverride()
  .showHelpAfterError("(add --help for the commands and flags)")
  .addHelpText("after", "\nTo begin:\n  ocpc init\n  ocpc run problem.ocp --out report.html");

const repeatable = (value: string, earlier: string[] = []) => [...earlier, value];
const finish = (status: number) => void (process.exitCode = status);

function problemCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument("<file>", "the problem, an .ocp file")
    .option("--set <name=value>", "give a param another value (repeatable)", repeatable)
    .option("--method <name>", "the method, such as auto, two-phase, ihadmm or pdas")
    .option("--tolerance <number>", "the relative residual at which to stop")
    .option("--solver <key=value>", "set any key of the solver statement (repeatable)", repeatable)
    .option("--refine <count>", "refine the mesh this many more times")
    .option("--refine-time <count>", "double the steps in time this many times")
    .option("--threads <count>", "the most threads to use (default: one a core, or one a rank)")
    .option("--ranks <count>", "solve on this many MPI processes (needs ocpc build --mpi)")
    .option("--launcher <command>", 'start the ranks with this, such as "srun -n 8" (default: mpiexec)')
    .option("--scratch <folder>", "a folder that all ranks share, for their temporary files")
    .option("--limit <name=value>", "change a limit, such as nodes or seconds (repeatable)", repeatable)
    .hook("preAction", async (command) => {
      const { ranks, launcher } = command.opts<ProblemFlags>();
      if (ranks ?? launcher) (await import("./interrupts.js")).endRanksOnInterrupt();
    });
}

problemCommand("run", "solve a problem and print a summary")
  .option("--out <path>", "write a .vtu, .pvtu, .pvd, .csv, .signals.csv, .html or .png file (repeatable)", repeatable)
  .option("--json", "print one JSON object instead of the summary")
  .option("--quiet", "print no summary, progress or notices")
  .option("--verbose", "log each iteration to standard error")
  .action(async (file: string, flags: RunFlags) => finish(await (await import("./run.js")).run(file, flags)));

problemCommand("check", "report every error and notice, without solving")
  .option("--json", "print the diagnostics as one JSON object")
  .option("--quiet", "print errors only")
  .action(async (file: string, flags: CheckFlags) => finish(await (await import("./check.js")).check(file, flags)));

problemCommand("plan", "print the assembly and solver plans as JSON")
  .addOption(new Option("--json").hideHelp())
  .action(async (file: string, flags: ProblemFlags) => finish(await (await import("./plan.js")).plan(file, flags)));

function tableCommand(name: string, description: string, ...own: Option[]): Command {
  return own
    .reduce((command, option) => command.addOption(option), problemCommand(name, description))
    .addOption(new Option("--format <name>", "how to print the table").choices(["text", "markdown", "csv", "json"]))
    .addOption(new Option("--json", "the same as --format json").conflicts("format"))
    .option("--out <path>", "write a .html, .md, .csv, .json or .txt file (repeatable)", repeatable)
    .option("--quiet", "print no progress or notices")
    .option("--verbose", "log each iteration to standard error");
}

tableCommand(
  "study",
  "tabulate error, order, iterations and time over finer and finer meshes or steps",
  new Option("--levels <count>", "the number of levels, each refining the last").default("4"),
  new Option("--in <what>", "what to refine (default: both, in time)").choices(["space", "time", "both"]),
  new Option("--methods <a,b>", "the methods to compare").argParser(repeatable).conflicts("method"),
).action(async (file: string, flags: StudyFlags) => finish(await (await import("./study.js")).study(file, flags)));

tableCommand(
  "sweep",
  "solve for many values of a param, and show the trade-off",
  new Option("--vary <name=values>", "a list 1,2,5 or a range 0..600:7 or 1e-2..1e-8:7:log (repeatable)")
    .argParser(repeatable)
    .makeOptionMandatory(),
  new Option("--cold", "start each solve afresh, not from the one before"),
).action(async (file: string, flags: SweepFlags) => finish(await (await import("./sweep.js")).sweep(file, flags)));

program
  .command("init")
  .description("write a starter problem, never over an existing file")
  .argument("[name]", "the file to write; .ocp is added if it is missing", "problem")
  .action(async (name: string) => (await import("./init.js")).init(name));

program
  .command("lsp")
  .description("start the language server for an editor, on standard input and output")
  .option("--stdio", "accepted because editors pass it")
  .addOption(new Option("--clientProcessId <pid>").hideHelp())
  .action(async () => (await import("./lsp.js")).lsp());

program
  .command("build")
  .description("compile the native addon for this machine")
  .option("--mpi", "compile the addon for --ranks instead, which needs PETSc and MPI")
  .action(async (flags: { mpi?: boolean }) => (await import("./build.js")).build(flags));

ignoreClosedPipes();
const [first] = process.argv.slice(2);
if (/\.ocp$/i.test(first ?? "")) program.showHelpAfterError("(to solve a file, put run before it: ocpc run <file>)");
program.parseAsync().catch((error: unknown) => {
  // Commander has printed its own message by now.
  if (error instanceof CommanderError) finish(error.exitCode === 0 ? EXIT.success : EXIT.badInput);
  else finish(reportFailure(error));
});

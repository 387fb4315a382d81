// Messages about problems in time, and about the points and curves that a source reads.
import type { Messages } from "./entry.js";

const STATEMENT = "time [0, 1], steps = 50";

export const timeMessages = {
  "bad-time": {
    about: "The `time` statement is not a span with a whole number of steps and a known scheme.",
    text: ({ problem, hint }: { problem: string; hint: string }) => ({ message: problem, hint }),
  },
  "too-many-steps": {
    about: "The time has more steps than the `steps` limit.",
    text: ({ steps, limit }: { steps: number; limit: number }) => ({
      message: `${steps} steps are more than the limit of ${limit}`,
      hint: 'use fewer, perhaps with scheme = "crank-nicolson"; or raise limits.steps (on the command line, --limit steps=…)',
    }),
  },
  "needs-time": {
    about: "`dt`, `initial`, `total` or `final` is used without a `time` statement.",
    text: ({ name }: { name: string; state?: string }) => ({
      message: `${name} needs a problem in time`,
      hint: `add a statement such as: ${STATEMENT}`,
    }),
  },
  "missing-initial": {
    about: "A problem in time has no initial value.",
    text: ({ state }: { state: string }) => ({
      message: `${state} has no initial value`,
      hint: `add a line under subject to, such as: initial(${state}) = 0`,
    }),
  },
  "missing-rate": {
    about: "The equation of a problem in time has no `dt`.",
    text: ({ state }: { state: string }) => ({
      message: `the problem is in time, but the equation has no dt(${state}), or its factor is 0`,
      hint: `write it as in dt(${state}) - laplace(${state}) = …, with a positive factor; or leave out the time statement`,
    }),
  },
  "misplaced-initial": {
    about: "`initial` is not the left side of its own line.",
    text: ({ state }: { state: string; name?: string }) => ({
      message: "initial gives the state its value at the start",
      hint: `write initial(${state}) = … on a line of its own, with no part`,
    }),
  },
  "unsteady-initial": {
    about: "The initial value uses a control that changes in time.",
    text: ({ control }: { control: string }) => ({
      message: `${control} has a value for each step, but none at the start`,
      hint: `declare it as: control ${control} steady`,
    }),
  },
  "field-over-time": {
    about: "`total` or `final` is taken of a field where only a number will do.",
    text: () => ({
      message: "total and final cannot be taken of a field here",
      hint: "take them of the whole number, as in total(integral(y)) or final(norm(y - 1)^2)",
    }),
  },
  "outside-time": {
    about: "A file's times reach outside the span of `time`.",
    text: ({ name, row, time, span }: { name: string; row: number; time: number; span: string }) => ({
      message: `row ${row} of ${name} has t = ${time}, but the time runs over ${span}`,
      hint: "remove such rows, or widen the time; check that both use the same unit",
    }),
  },
  "samples-too-short": {
    about:
      "The times of a sample file do not cover the times at which it is used. It is a notice if they start within the first step.",
    text: ({ name, covered, needed }: { name: string; covered: string; needed: string }) => ({
      message: `${name} has samples ${covered}, but they are needed ${needed}`,
      hint: "add rows or change the time, and check that both use the same unit; without its column of times, a file holds at all times",
    }),
  },
  "bad-curve": {
    about: "A `table` has fewer than two rows, or two values for one argument.",
    text: ({ name, problem }: { name: string; problem: string }) => ({
      message: `${name} is no curve: ${problem}`,
      hint: "give each argument one row, and at least two rows",
    }),
  },
  "outside-table": {
    severity: "notice",
    about: "At the solution, a `table` is evaluated beyond its rows, where it is constant.",
    text: ({ name, value, first, last }: { name: string; value: number; first: number; last: number }) => ({
      message: `${name} runs from ${first} to ${last}, but is evaluated at ${value}, where it keeps the value at its end`,
      hint: "add rows that cover the solution, and check that both use the same unit",
    }),
  },
  "bad-readings": {
    about: "The readings or the `sigma` of `squared_error` do not fit its sensors.",
    text: ({ problem, hint }: { problem: string; hint: string }) => ({ message: problem, hint }),
  },
} satisfies Messages;

// Messages about an equation, a cost or a constraint that has no meaning as it is written.
import type { Messages } from "./entry.js";

interface Names {
  state: string;
  control: string;
}

const asCoordinate = (name: string) => `if by ${name} you mean the coordinate, write x${"xyz".indexOf(name) + 1}`;

export const mathematicsMessages = {
  nonlinear: {
    about:
      "A boundary condition cannot be solved for the state or its flux, or the equation is not linear in `dt` or `delta`.",
    text: ({ text, name, mistaken }: { text: string; name: string; mistaken: string | undefined }) => ({
      message: `${text} is not linear in ${name}`,
      hint:
        `write the line so that ${name} stands alone, or with a factor` +
        (mistaken ? `; ${asCoordinate(mistaken)}` : ""),
    }),
  },
  "unknown-as-coordinate": {
    severity: "notice",
    about: "An unknown named x, y or z stands where the coordinate of that name may have been meant.",
    text: ({ name, text }: { name: string; text: string }) => ({
      message: `in ${text}, ${name} is an unknown`,
      hint: asCoordinate(name),
    }),
  },
  "negative-robin": {
    severity: "notice",
    about: "The coefficient of the state in a Robin condition is a negative constant.",
    text: ({ state }: { state: string }) => ({
      message: `with this sign, the higher ${state} is on the boundary, the more flows in`,
      hint: `flux(${state}) is what flows in, so a wall that cools is flux(${state}) + k*${state} = g with k > 0`,
    }),
  },
  "rewarded-square": {
    severity: "notice",
    about: "A square in the cost has the sign that makes it as large as it can be.",
    text: ({ text, weight, maximizes }: { text: string; weight: string; maximizes: boolean }) => ({
      message: `the square in ${text} has the weight ${weight}, so the solve makes it as large as it can`,
      hint: `to keep it small, give it a ${maximizes ? "negative weight under maximize" : "positive weight"}`,
    }),
  },
  "free-control": {
    severity: "notice",
    about: "A control that is a field has no cost of its own, no bounds and no constraint.",
    text: ({ control }: { control: string }) => ({
      message: `${control} has no cost of its own and no bounds, so it may grow without limit as the mesh is refined`,
      hint: `add a term such as alpha/2 * norm(${control})^2 to the cost, or bounds as in: control ${control} in [0, 1]`,
    }),
  },
  "jump-in-unknown": {
    about: "`if`, a comparison, `sign` or `floor` depends on the state or a control.",
    text: ({ text }: { text: string }) => ({
      message: `${text} jumps as an unknown changes, which a gradient cannot see`,
      hint: "write it with min, max or abs, or smooth the step, as in (1 + tanh((T - 350)/2))/2",
    }),
  },
  "factor-outside-div": {
    about: "A factor that varies with position multiplies `div` or `laplace`.",
    text: ({ state }: { state: string }) => ({
      message: "a factor that varies stands outside div or laplace, which leaves it unclear what flows",
      hint: `for a material coefficient k, write div(k * grad(${state})); if you do mean k * laplace(${state}), divide the equation by k`,
    }),
  },
  "misplaced-derivative": {
    about:
      "`div`, `laplace`, `dt` or `delta` is used outside the equation, `flux` outside a condition, or `grad` at the nodes.",
    text: ({
      name,
      site,
      within,
      state,
    }: {
      name: string;
      site: string;
      within: string | undefined;
      state: string;
    }) => {
      if (within === "equation") {
        return {
          message: "a flux condition needs its part of the boundary",
          hint: "end the line with on boundary, or with on and a part",
        };
      }
      const inCondition =
        name === "grad"
          ? `write flux(${state}) for (A grad ${state})·n`
          : name === "dt" || name === "delta"
            ? `${name} belongs in the equation`
            : "the equation holds on the whole domain, so leave out on and its part";
      return {
        message: `${name} cannot be used in ${site}`,
        hint:
          within === "condition"
            ? inCondition
            : "grad belongs in the equation or in an integral, flux in a boundary condition, and the others in the equation",
      };
    },
  },
  "no-diffusion": {
    about: "A line without `on` has no `div` or `laplace`.",
    text: ({ state, looksLikeCondition, text }: { state: string; looksLikeCondition: boolean; text: string }) =>
      looksLikeCondition
        ? {
            message: "a boundary condition needs its part of the boundary",
            hint: `write ${text} on boundary, or name a part after on`,
          }
        : {
            message: "this equation has no second-order term, so it is not elliptic",
            hint: `it needs -laplace(${state}) or -div(k * grad(${state})), with a factor other than 0`,
          },
  },
  "not-an-equation": {
    about: "A line has neither a keyword nor `=`.",
    text: ({ hint }: { hint: string }) => ({ message: "this line is neither a statement nor an equation", hint }),
  },
  "constraint-without-unknown": {
    about: "A constraint holds neither the state nor a control.",
    text: ({ isCondition }: { isCondition: boolean }) => ({
      message: "this constraint holds no unknown, so no solve can change whether it is met",
      hint: isCondition
        ? "name a condition with region or boundary"
        : "remove it, or write it in the state or a control",
    }),
  },
  "condition-without-state": {
    about: "A boundary condition holds neither the state nor its flux.",
    text: ({ state, control }: { state: string; control: string | undefined }) => ({
      message: `this condition says nothing about the state ${state}`,
      hint: `write ${state} = … or flux(${state}) = …${control ? `; ${control} is the control, which takes no boundary condition` : ""}`,
    }),
  },
  "misplaced-control": {
    about: "A boundary control appears in the equation, or a distributed control in a condition.",
    text: ({ state, control, isOnBoundary }: Names & { isOnBoundary: boolean }) =>
      isOnBoundary
        ? {
            message: `${control} lives on the boundary, so it cannot appear in the equation`,
            hint: `use it in a condition, as in flux(${state}) = ${control} on its part`,
          }
        : {
            message: `${control} lives inside the domain, so it cannot appear in a boundary condition`,
            hint: `declare a boundary control with its part, as in: control ${control} on boundary`,
          },
  },
  "unused-control": {
    about: "The control has no effect on the state.",
    text: ({ state, control, isOnBoundary }: Names & { isOnBoundary: boolean }) => ({
      message: `the control ${control} has no effect on the state`,
      hint: isOnBoundary
        ? `use it in a condition, as in flux(${state}) = ${control} on its part`
        : `use it in the equation with a factor other than 0, as in -laplace(${state}) = ${control}`,
    }),
  },
  "flux-without-factor": {
    severity: "notice",
    about: "`div(A * grad(y))` has a constant factor outside it, which `flux(y)` does not include.",
    text: ({ state, factor }: { state: string; factor: string }) => ({
      message: `flux(${state}) uses the coefficient inside div, without the factor ${factor} outside it`,
      hint: "if that factor is part of the conductivity, move it inside div",
    }),
  },
  "missing-square": {
    about: "A norm in the cost is not squared.",
    text: ({ text }: { text: string }) => ({
      message: `the norm in ${text} is not squared`,
      hint: "write norm(…)^2, with the square after the bracket; the L1 norm of the control is norm1(…)",
    }),
  },
  "missing-integral": {
    about: "A term of the cost, or a report, is a field, not a number.",
    text: ({ text, what }: { text: string; what: string }) => ({
      message: `${text} has a value at each point, but ${what} must be one number`,
      hint: "put it inside integral(…), or write norm(e)^2 for the integral of e^2",
    }),
  },
  "weight-outside-integral": {
    about: "A factor of a norm or an integral varies with position.",
    text: ({ text }: { text: string }) => ({
      message: `${text} varies with position, so it cannot stand outside a norm or an integral`,
      hint: "move it inside, as in integral(w * e^2)",
    }),
  },
  "misplaced-integral": {
    about: "A norm or an integral is used in a constant or in a part.",
    text: ({ name, site }: { name: string; site: string }) => ({
      message: `${name} cannot be used in ${site}`,
      hint: "norms and integrals need the mesh; abs(e) is the size of a value at a point",
    }),
  },
  "unsupported-norm1": {
    about: "`norm1` is taken of something other than a control, or stands outside the cost's sum.",
    text: ({ control }: { control: string }) => ({
      message: "norm1 can be taken only of a control, or of a weight times one, as a term of the cost",
      hint: `write norm1(${control}) or norm1(w * ${control}), with a constant factor outside`,
    }),
  },
  "mixed-integral": {
    about: "One integral holds a boundary control and a field in the cells, and names no part.",
    text: ({ state, control }: Names) => ({
      message: `${state} and ${control} range over different parts, so they cannot share an integral`,
      hint: "write one integral for each, or name the boundary part to integrate over",
    }),
  },
  "ambiguous-response": {
    about: "`response` is used in a problem with several controls, or in time.",
    text: () => ({
      message: "response needs a problem with one control and no time",
      hint: "solve for the state beforehand, and read it with samples",
    }),
  },
  "too-many-controls": {
    about: "The source declares more than 1,000 controls.",
    text: ({ limit }: { limit: number }) => ({
      message: `a problem may have at most ${limit} controls`,
      hint: "use one control that is a field",
    }),
  },
  "problem-too-large": {
    about:
      "With its derivatives and its steps in time, the problem has more than four times `expressionSize` operations.",
    text: ({ limit }: { limit: number }) => ({
      message: `with its derivatives and steps, the problem has more than ${limit} operations`,
      hint: "use fewer steps or uniform controls, or raise limits.expressionSize (on the command line, --limit expressionSize=…)",
    }),
  },
  "unsupported-by-method": {
    about: "A method of the paper is asked for, but the problem is not linear-quadratic.",
    text: ({ setting, what }: { setting: string; what: string }) => ({
      message: `${setting} cannot take a problem with ${what}`,
      hint: 'leave that setting out: method = "auto" takes every problem',
    }),
  },
} satisfies Messages;

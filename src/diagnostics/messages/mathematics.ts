// Messages about an equation or a cost outside the class that ocpc solves.
import type { Messages } from "./entry.js";

interface Names {
  state: string;
  control: string;
}

export const mathematicsMessages = {
  nonlinear: {
    about: "The equation is not linear, or the cost is not quadratic, in the state and the control.",
    text: ({ text, hint, mistaken }: { text: string; hint: string | undefined; mistaken: string | undefined }) => ({
      message: `${text} is a nonlinear term, which ocpc cannot solve for`,
      hint:
        (hint ?? "the equation must be linear, and the cost at most quadratic, in the state and the control") +
        (mistaken ? `; if by ${mistaken} you mean the coordinate, write x${"xyz".indexOf(mistaken) + 1}` : ""),
    }),
  },
  "first-order-term": {
    about: "`grad` is used outside `div`.",
    text: ({ state }: { state: string }) => ({
      message: "first-order terms, such as convection, are not supported",
      hint: `grad belongs inside div, as in -div(k * grad(${state}))`,
    }),
  },
  "factor-outside-div": {
    about: "A factor that varies with position multiplies `div` or `laplace`.",
    text: ({ state }: { state: string }) => ({
      message: "a factor that varies with position stands outside div or laplace, which hides a first-order term",
      hint: `for a material coefficient k, write div(k * grad(${state})); if you do mean k * laplace(${state}), divide the equation by k`,
    }),
  },
  "misplaced-derivative": {
    about: "`div`, `grad` or `laplace` is used outside the equation, or `flux` outside a boundary condition.",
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
          : "the equation holds on the whole domain, so leave out on and its part";
      return {
        message: `${name} cannot be used in ${site}`,
        hint:
          within === "condition"
            ? inCondition
            : "only the equation and its conditions can hold derivatives, and only of the state",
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
  "bound-as-constraint": {
    about: "A bound on the control is written as an inequality.",
    text: ({ line }: { line: string }) => ({
      message: "bounds on the control go where it is declared",
      hint: `remove this line, and write: ${line}`,
    }),
  },
  "state-constraint": {
    about: "An inequality holds the state.",
    text: ({ state }: { state: string }) => ({
      message: `bounds on the state ${state} are not supported`,
      hint: `only the control can be bounded; a term such as norm(${state} - limit, part)^2 in the cost draws the state towards a value`,
    }),
  },
  "condition-without-state": {
    about: "A boundary condition holds neither the state nor its flux.",
    text: ({ state, control }: { state: string; control: string | undefined }) => ({
      message: `this condition says nothing about the state ${state}`,
      hint: `write ${state} = … or flux(${state}) = …${control ? `; ${control} is the control, which takes no boundary condition` : ""}`,
    }),
  },
  "dirichlet-control": {
    about: "The control appears in a Dirichlet condition.",
    text: ({ state, control }: Names) => ({
      message: "the control cannot appear in a Dirichlet condition",
      hint: `a Robin condition with a large factor comes close: flux(${state}) + 1e4*(${state} - ${control}) = 0`,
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
    about: "A term of the cost is a field, not a number.",
    text: ({ text }: { text: string }) => ({
      message: `${text} has a value at each point, but the cost must be one number`,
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
    about: "A norm or an integral is used outside the cost, or inside another.",
    text: ({ name, site }: { name: string; site: string }) => ({
      message: `${name} cannot be used in ${site}`,
      hint: "norms and integrals are the terms of minimize; abs(e) is the size of a value at a point",
    }),
  },
  "unsupported-cost": {
    about: "Norms or integrals are combined other than by sums and constant factors.",
    text: ({ text }: { text: string }) => ({
      message: `${text} is not a sum of squared norms and integrals with constant factors`,
      hint: "the terms of a cost are norm(e)^2, integral(e) and norm1 of the control",
    }),
  },
  "unsupported-norm1": {
    about: "`norm1` is taken of something other than the whole control.",
    text: ({ control }: { control: string }) => ({
      message: "norm1 can be taken only of the control itself, over the whole of its part",
      hint: `write norm1(${control}), with a constant factor`,
    }),
  },
  "state-times-control": {
    about: "The cost multiplies the state by the control.",
    text: ({ state, control, text }: Names & { text: string }) => ({
      message: `${text} multiplies ${state} by ${control}, which is not supported`,
      hint: "each norm may hold the state or the control, but not both",
    }),
  },
  "mixed-integral": {
    about: "One integral holds the state and the control, which range over different parts.",
    text: ({ state, control }: Names) => ({
      message: `${state} and ${control} range over different parts, so they cannot share an integral`,
      hint: "write one integral for each",
    }),
  },
} satisfies Messages;

// Messages about statements, names, parts and settings.
import { listed } from "../suggest.js";
import type { Messages } from "./entry.js";

type Maybe = string | undefined;

export const nameMessages = {
  "missing-statement": {
    about: "The state, the control, the cost or the equation is missing.",
    text: ({ what, example }: { what: string; example: string }) => ({
      message: `the problem has no ${what}`,
      hint: `add a line such as: ${example}`,
    }),
  },
  "missing-domain": {
    about: "There is no `domain` statement, and the caller passed no mesh.",
    text: () => ({
      message: "the problem has no domain statement",
      hint: "add a line such as: domain rectangle([0, 1], [0, 1]); through the API, the mesh option can stand in for it",
    }),
  },
  "missing-keyword": {
    about: "A name is given a value without `param` or `let`.",
    text: ({ line }: { line: string }) => ({ message: "this line needs a keyword", hint: `write ${line}` }),
  },
  "missing-subject-to": {
    about: "The equation or a condition comes before `subject to`.",
    text: () => ({
      message: "the equation and its conditions must follow subject to",
      hint: "write subject to on the line above",
    }),
  },
  "duplicate-statement": {
    about: "Something that a problem has once is given twice.",
    text: ({ what, line }: { what: string; line: number }) => ({
      message: `a problem has one ${what}, and line ${line} gives it already`,
      hint: what === "minimize" ? "join the terms with +" : "keep one of the two",
    }),
  },
  "duplicate-name": {
    about: "A name is declared twice.",
    text: ({ name, line }: { name: string; line: number }) => ({
      message: `"${name}" is already declared on line ${line}`,
      hint: "a name has one meaning in the whole file, so rename or remove one of the two",
    }),
  },
  "reserved-name": {
    about: "A declaration takes a name that is built in.",
    text: ({ name }: { name: string }) => ({
      message: `"${name}" is built in, and cannot be declared`,
      hint: "remove this line, or choose another name",
    }),
  },
  cycle: {
    about: "A name is defined through itself.",
    text: ({ names, isPart }: { names: string[]; isPart: boolean }) => ({
      message: `"${names[0]}" is defined through itself${names.length > 1 ? `, by way of ${listed(names.slice(1))}` : ""}`,
      hint:
        isPart && names.length === 1
          ? `a group of the mesh file is written in quotation marks: "${names[0]}"`
          : "a name has one value in the whole file, so give the new value a new name",
    }),
  },
  "unknown-name": {
    about: "A name is not declared.",
    text: ({ name, hint }: { name: string; hint: string }) => ({ message: `unknown name "${name}"`, hint }),
  },
  "unknown-function": {
    about: "Something that is not a function is called.",
    text: ({ name, hint }: { name: string; hint: Maybe }) => ({ message: `"${name}" is not a function`, hint }),
  },
  "argument-count": {
    about: "A function has too few or too many arguments.",
    text: (args: {
      name: string;
      least: number;
      most: number;
      given: number;
      usage: string;
      hasDecimalComma: boolean;
    }) => {
      const { least, most } = args;
      const count = most === Infinity ? `at least ${least}` : most > least ? `${least} or ${most}` : least;
      return {
        message: `${args.name} takes ${count} argument${most === 1 ? "" : "s"}, not ${args.given}`,
        hint: args.hasDecimalComma ? "write numbers with a decimal point, not a comma" : `write ${args.usage}`,
      };
    },
  },
  "short-coordinate": {
    about: "`x`, `y` or `z` is used as a coordinate in a file that declares one of those names.",
    text: ({ name, taken, axis }: { name: string; taken: string; axis: number }) => ({
      message: `"${name}" is not a coordinate here, because the file declares "${taken}"`,
      hint: `write x${axis}: x, y and z stand for x1, x2 and x3 only while none of the three is declared`,
    }),
  },
  "no-third-coordinate": {
    about: "`x3` is used on a plane domain, or `x2` or `x3` on a rod.",
    text: ({ name, dimension }: { name: string; dimension: number }) => ({
      message: `the domain has ${dimension === 1 ? "one dimension" : "two dimensions"}, so there is no ${name}`,
      hint: dimension === 1 ? "its coordinate is x1" : "its coordinates are x1 and x2",
    }),
  },
  "wrong-type": {
    about: "A value has the wrong shape for its place.",
    text: ({ expected, found, hint }: { expected: string; found: string; hint: Maybe }) => ({
      message: `expected ${expected}, but found ${found}`,
      hint,
    }),
  },
  "not-constant": {
    about: "A parameter, the domain, the mesh or a solver option depends on position.",
    text: ({ text, site }: { text: string; site: string }) => ({
      message: `${site} must be constant, but ${text} varies with position`,
      hint: site === "a param" ? "write let for an expression of position" : "use numbers and parameters here",
    }),
  },
  "unknown-in-data": {
    about: "The state or the control is used in a bound, a part or other data.",
    text: ({
      name,
      kind,
      site,
      isCoordinate,
    }: {
      name: string;
      kind: string;
      site: string;
      isCoordinate: boolean;
    }) => ({
      message: `${site} cannot use the ${kind} "${name}"`,
      hint: isCoordinate
        ? `if you mean the coordinate, write x${"xyz".indexOf(name) + 1}; the ${kind} belongs in the cost and the equation only`
        : `the ${kind} belongs in the cost, the equation, its conditions and the constraints, so write this expression there`,
    }),
  },
  "misplaced-dependence": {
    about: "A response, an input, a boundary part or the time is used where it has no meaning.",
    text: ({
      text,
      on,
      site,
    }: {
      text: string;
      on: "response" | "input" | "boundary part" | "time";
      site: string;
    }) => ({
      message: `${site} cannot depend on ${on === "input" ? "an" : on === "time" ? "the" : "a"} ${on}, as ${text} does`,
      hint: {
        response: "a response comes from solving the equation; use it in the cost, in a bound or in an exact solution",
        input: "parts are fixed before the inputs are known; multiply by a condition instead, as in (f > 0) * …",
        "boundary part": "no cell lies inside a boundary part; use a region here",
        time: "parts do not move; multiply by a condition instead, as in (x1 < t) * …",
      }[on],
    }),
  },
  "unknown-part": {
    about: "No region, boundary part, side or group has that name or number.",
    text: ({
      text,
      available,
      meant,
      meshIsRead,
      reason,
    }: {
      text: string;
      available: string[];
      meant: Maybe;
      meshIsRead: boolean;
      /** Why a group that the mesh file has, or should have, is no part. */
      reason?: Maybe;
    }) => ({
      message: `unknown part ${text}`,
      hint:
        `${reason ? `${reason}; ` : meant ? `did you mean ${meant}? ` : ""}the parts are ${listed(available)}` +
        (meshIsRead ? "" : `; a group of the mesh file is written in quotation marks: "${text}"`),
    }),
  },
  "wrong-part-kind": {
    about: "A region stands where a boundary part is needed, or the reverse.",
    text: ({ text, need }: { text: string; need: "cells" | "facets" }) =>
      need === "cells"
        ? {
            message: `${text} is a part of the boundary, but a region is needed here`,
            hint: "a region is a set of cells, and so is the range of a term in a control that is not on the boundary; a part of the boundary is declared with boundary",
          }
        : {
            message: `${text} is a region, but a part of the boundary is needed here`,
            hint: `inside(${text}) picks the boundary next to that region`,
          },
  },
  "disjoint-parts": {
    about: "Two sides are joined by `and`, which asks for what lies in both.",
    text: ({ sides }: { sides: string[] }) => ({
      message: `nothing lies in ${listed(sides)} at once`,
      hint: `to take them all, write ${sides.join(" or ")}`,
    }),
  },
  "ambiguous-part": {
    about: "The mesh has a group of cells and a group of facets under that name or number, and either would do.",
    text: ({ text }: { text: string }) => ({
      message: `${text} is both a group of cells and a group of facets in this mesh`,
      hint: `declare the one that you mean, as region r = ${text} or boundary b = ${text}, and use that name`,
    }),
  },
  "bad-domain": {
    about: "The `domain` statement does not describe a shape.",
    text: ({ problem, hint }: { problem: string; hint: string }) => ({ message: problem, hint }),
  },
  "bad-mesh-setting": {
    about: "A setting of the `mesh` statement is unknown, out of range, or not for this shape.",
    text: ({ problem, hint }: { problem: string; hint: Maybe }) => ({ message: problem, hint }),
  },
  "bad-exact": {
    about: "`exact` or `start` names neither the state nor the control.",
    text: ({ keyword, name, state, control }: { keyword: string; name: string; state: string; control: string }) => ({
      message: `"${name}" is neither the state nor the control`,
      hint: `write ${keyword} ${state} = … or ${keyword} ${control} = …`,
    }),
  },
  "unknown-param": {
    about: "`--set` or `params` names something that is not a parameter.",
    text: ({ name, kind, params, meant }: { name: string; kind?: Maybe; params: string[]; meant?: Maybe }) => ({
      message: `the problem has no parameter "${name}"`,
      hint:
        kind === "let"
          ? `${name} is a let; declare it with param to set it from outside`
          : (meant ? `did you mean ${meant}? ` : "") +
            (params.length > 0
              ? `its parameters are ${listed(params)}`
              : `it has none; declare one with: param ${name} = 1`),
    }),
  },
  "bad-param": {
    about: "A parameter is given something that is not a number.",
    text: ({ name, found }: { name: string; found: string }) => ({
      message: `the value given for the parameter "${name}" is ${found}, but must be a number`,
    }),
  },
  "unknown-option": {
    about: "The solver has no option of that name.",
    text: ({ key, meant, keys }: { key: string; meant: Maybe; keys: string[] }) => ({
      message: `the solver has no option "${key}"`,
      hint: meant ? `did you mean ${meant}?` : `the options are ${listed(keys)}`,
    }),
  },
  "bad-option": {
    about: "A solver option has a value that it cannot take.",
    text: ({ key, found, meant, allowed }: { key: string; found: string; meant: Maybe; allowed: string[] }) => ({
      message: `${key} cannot be ${found}`,
      hint: `${meant ? `did you mean "${meant}"? ` : ""}it must be ${listed(allowed, "or")}`,
    }),
  },
  "unsupported-by-solver": {
    about: "A chosen solver option cannot handle a feature of the problem.",
    text: (args: { key: string; value: string; needs: string; instead: string; fromPreset: boolean }) => ({
      message: `${args.key} = "${args.value}"${args.fromPreset ? ", which the preset chooses," : ""} needs ${args.needs}`,
      hint: `set ${args.key} = "${args.instead}" in the solver statement`,
    }),
  },
} satisfies Messages;

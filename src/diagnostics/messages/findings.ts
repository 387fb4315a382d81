// Messages about the data and the mesh. The compiler gives them where constants prove the fault, and the addon otherwise.
import type { FaultCode, NoticeCode } from "../../plan/outcome.js";
import { listed } from "../suggest.js";
import type { Entry } from "./entry.js";

interface Facts {
  detail: string;
  state?: string;
  control?: string;
  /** The names of the parts that exist. */
  available?: string[];
}

function finding(about: string, hint?: string | ((facts: Required<Facts>) => string)) {
  return {
    about,
    text: (facts: Facts) => ({
      message: facts.detail,
      hint: typeof hint === "function" ? hint({ state: "y", control: "u", available: [], ...facts }) : hint,
    }),
  };
}

const REPORT_IT = "this is a fault in ocpc; please report it with the problem file";

export const findingMessages = {
  "not-finite": finding(
    "A coefficient, a target or other data is NaN or infinite.",
    "look for a division by zero, or the log or sqrt of a negative number; if … then … else … can guard a single point",
  ),
  "not-elliptic": finding(
    "The coefficient inside `div` is not positive everywhere.",
    ({ state }) =>
      `in -div(A * grad(${state})), A must be positive everywhere, or positive definite if it is a matrix; keep a minus sign outside div`,
  ),
  "not-symmetric": finding(
    "The matrix inside `div` is not symmetric, which the methods of the paper need.",
    'write it as [[a, b], [b, c]], or use method = "auto"',
  ),
  "negative-reaction": finding(
    "The reaction or Robin coefficient is negative somewhere, which the methods of the paper cannot take.",
    ({ state }) =>
      `check the signs: the forms are -div(A * grad(${state})) + c*${state} = … and flux(${state}) + k*${state} = …, with c and k at least 0`,
  ),
  "not-convex-in-state": finding(
    "The weight of the squared state is negative somewhere, which the methods of the paper cannot take.",
    "a tracking term needs a weight of at least 0 everywhere",
  ),
  "not-convex-in-control": finding(
    "The weight of the squared control is not positive on all of its part, which the methods of the paper need.",
    ({ control }) =>
      `the cost needs a term such as alpha/2 * norm(${control})^2 with alpha > 0, over all of the control's part`,
  ),
  "negative-sparsity": finding("The weight of `norm1` is negative.", "give norm1 a factor of at least 0"),
  "crossed-bounds": finding(
    "The lower bound is above the upper bound somewhere.",
    "write the bounds as [lower, upper], with lower <= upper at every point",
  ),
  "singular-problem": finding(
    "A connected piece of the domain has no Dirichlet, Robin or reaction term.",
    ({ state }) =>
      `each connected piece needs a condition such as ${state} = 0 on boundary, or flux(${state}) + k*${state} = g, or a term c*${state} in the equation`,
  ),
  "empty-part": finding(
    "A region or a boundary part holds nothing.",
    ({ available }) =>
      "a condition picks the cells or facets whose centroid passes, so leave it some room or refine the mesh" +
      (available.length > 0 ? `; the parts are ${listed(available)}` : ""),
  ),
  "interior-group": finding(
    "A group of facets that is used as a boundary part lies inside the domain.",
    "conditions, controls and observations on facets must be on the boundary; materials that meet need no condition",
  ),
  "no-control-unknowns": finding(
    "The control's part has no node that is free.",
    'refine the mesh, widen the part, or set control_space = "all"',
  ),
  "point-outside": finding(
    "A point of `at`, `delta` or `squared_error` lies outside the domain.",
    "check that the point and the domain use the same units; a point on a curved wall may lie just outside the flat cells",
  ),
  "broken-constraint": finding(
    "A pointwise constraint is missed at a node where nothing can change.",
    "loosen it, or let it hold on a part that leaves those nodes out",
  ),
  "capacity-not-positive": finding(
    "The factor of `dt` is not positive everywhere.",
    ({ state }) => `the form is c * dt(${state}) - div(k * grad(${state})) = …, with c and k positive`,
  ),
  "no-response": finding("The equation has no solution for the control of a `response`.", "use a smaller control"),
  "no-solution": finding(
    "The linear equation is singular.",
    "check the signs of the reaction and of the Robin conditions",
  ),
  stabilised: {
    severity: "notice",
    ...finding(
      "Convection outweighs diffusion within some cells, so SUPG is blended in.",
      "layers thinner than a cell are smeared, and may overshoot a little; refine the mesh to resolve them",
    ),
  },
  "bad-mesh": finding("The mesh cannot be used.", "mend the mesh, or make it again"),
  "too-many-nodes": finding(
    "The mesh would pass the limit on nodes.",
    "use a coarser mesh: each refinement multiplies the nodes by 2, 4 or 8, in one, two or three dimensions; or raise limits.nodes (on the command line, --limit nodes=…)",
  ),
  "too-many-ranks": finding("The mesh has fewer nodes than there are ranks.", "use fewer ranks, or a finer mesh"),
  petsc: finding(
    "PETSc failed on a rank.",
    'if PETSc or MPI has changed, run "npx ocpc build --mpi" again; OCPC_DEBUG=1 shows what the ranks print',
  ),
  unsupported: finding(
    "The chosen method cannot handle this problem.",
    'method = "auto" with no other solver option handles every problem',
  ),
  "invalid-plan": finding("The addon refused the compiler's plan.", REPORT_IT),
  "out-of-memory": finding("Memory ran out.", "use a coarser mesh, or run fewer solves at once"),
  cancelled: finding("The solve was cancelled."),
  internal: finding("Something went wrong inside ocpc.", REPORT_IT),
  "outside-samples": {
    severity: "notice",
    ...finding(
      "Part of the domain lies outside the measured points, and takes the nearest value.",
      "check that the file and the domain use the same units, or observe only the region that was measured",
    ),
  },
  "partly-interior-group": {
    severity: "notice",
    ...finding("Some facets of a group lie inside the domain, and are left out.", "only facets on the boundary count"),
  },
  "overridden-condition": {
    severity: "notice",
    ...finding(
      "Later lines cover all of a boundary condition's part, so it holds nowhere.",
      "where conditions of one kind overlap, only the later line holds: move this line below the wider one, join two fluxes in one line if both are to act, or delete it",
    ),
  },
  "flux-under-dirichlet": {
    severity: "notice",
    ...finding(
      "Dirichlet conditions fix every node of a flux condition's part, so it holds nowhere.",
      ({ state }) =>
        `a Dirichlet condition wins over a flux, whatever their order: leave this part out of it, as in ${state} = … on boundary and not top; or refine the mesh, if the part is one facet wide`,
    ),
  },
  "idle-control": {
    severity: "notice",
    ...finding(
      "The control cannot change the state.",
      ({ control }) =>
        `${control} must enter the equation or a flux condition on its own part, and no Dirichlet condition or later flux condition may cover that part: narrow that condition, or move the control`,
    ),
  },
  "unobserved-control": {
    severity: "notice",
    ...finding(
      "The control changes the state only where the cost does not observe it.",
      ({ state, control }) =>
        `observe ${state} where no Dirichlet condition fixes it, in a piece of the domain that is joined to the part of ${control}`,
    ),
  },
} satisfies Record<FaultCode | NoticeCode, Entry>;

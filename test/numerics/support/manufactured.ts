// Problems built backwards from their solution. For L y = b u + f and J = ½∫w (y − y_d)² + ½∫α (u − u₀)² + β∫|u|,
// choose y and the adjoint p; then u = clamp(u₀ + b p/α shrunk by β/α), f = L y − b u and y_d = y + L p / w.

/** `Sr` and `Cr` are the products of sin(πxᵢ) and of cos(πxᵢ) over all axes but the first, and `d` is the dimension. */
export function preamble(dimension: number): string {
  const others = (name: string) => (dimension === 2 ? `${name}(pi*x2)` : `${name}(pi*x2) * ${name}(pi*x3)`);
  return `
let d = ${dimension}
let alpha = 0.05
let Sr = ${others("sin")}
let Cr = ${others("cos")}
let S = sin(pi*x1) * Sr
let C = cos(pi*x1) * Cr
let lambda = d * pi^2
state y
exact y = ys
exact u = us
`;
}

export interface Manufactured {
  feature: string;
  /** It defines the solution as `ys` and `us`. */
  body: string | ((dimension: number) => string);
  /** Where bounds or the L1 term put kinks in the control, its order is 3/2 and not 2. */
  kinks: boolean;
}

export const MANUFACTURED: Manufactured[] = [
  {
    feature: "Dirichlet values",
    kinks: true,
    body: `
let ys = S + exp(x1) * sin(x2)
let us = clamp(2*S, 0.3, 1)
control u in [0.3, 1]
minimize norm(y - ys - 2*alpha*lambda*S)^2 / 2 + alpha/2 * norm(u)^2
subject to
  -laplace(y) = u + lambda*S - us
  y = ys on boundary`,
  },
  {
    feature: "a Neumann condition and a varying reaction",
    kinks: false,
    body: `
let c = 1 + 3*x2
let ys = C + x1^2
let us = C
control u
minimize norm(y - ys - alpha*(lambda + c)*C)^2 / 2 + alpha/2 * norm(u)^2
subject to
  -laplace(y) + c*y = u + lambda*C - 2 + c*ys - us
  flux(y) = 2 on right`,
  },
  {
    feature: "a Robin condition",
    kinks: false,
    body: `
let ys = C + exp(x1)
let us = cos(x1) * Cr
control u
minimize norm(y - ys - alpha*(1 + (d - 1)*pi^2)*us)^2 / 2 + alpha/2 * norm(u)^2
subject to
  -laplace(y) = u + lambda*C - exp(x1) - us
  flux(y) + tan(1) * (y - ys) = exp(1) on right
  flux(y) = -1 on left`,
  },
  {
    feature: "a varying coefficient",
    kinks: false,
    body: `
let LS = (1 + x1)*lambda*S - pi*cos(pi*x1)*Sr
let ys = S
let us = S
control u
minimize norm(y - ys - alpha*LS)^2 / 2 + alpha/2 * norm(u)^2
subject to
  -div((1 + x1) * grad(y)) = u + LS - us
  y = 0 on boundary`,
  },
  {
    feature: "a matrix coefficient",
    kinks: false,
    body: (dimension) => `
let A = ${dimension === 2 ? "[[2, 0.5], [0.5, 1]]" : "[[2, 0.5, 0], [0.5, 1, 0], [0, 0, 1]]"}
let LS = (d + 1)*pi^2*S - pi^2*cos(pi*x1)*cos(pi*x2)${dimension === 2 ? "" : "*sin(pi*x3)"}
let ys = S
let us = S
control u
minimize norm(y - ys - alpha*LS)^2 / 2 + alpha/2 * norm(u)^2
subject to
  -div(A * grad(y)) = u + LS - us
  y = 0 on boundary`,
  },
  {
    feature: "two materials",
    kinks: false,
    body: `
region metal = x1 > 0.5
let k = if inside(metal) then 10 else 1
let ys = sin(2*pi*x1) * Sr / k
let Ly = (d + 3)*pi^2 * sin(2*pi*x1) * Sr
let us = ys
control u
minimize norm(y - ys - alpha*Ly)^2 / 2 + alpha/2 * norm(u)^2
subject to
  -div(k * grad(y)) = u + Ly - us
  y = 0 on boundary`,
  },
  {
    feature: "a control on a region",
    kinks: true,
    body: `
region heater = x1 < 0.5
let ys = S
let us = clamp(2*S, 0.3, 1)
control u on heater in [0.3, 1]
minimize norm(y - ys - 2*alpha*lambda*S)^2 / 2 + alpha/2 * norm(u)^2
subject to
  -laplace(y) = u + lambda*S - (if inside(heater) then us else 0)
  y = 0 on boundary`,
  },
  {
    feature: "a boundary control",
    kinks: false,
    body: `
let ys = C + x1^2
let us = 3*C
control u on right
minimize norm(y - ys - alpha*(lambda + 1)*C)^2 / 2 + alpha/2 * norm(u)^2
subject to
  -laplace(y) + y = lambda*C - 2 + ys
  flux(y) = 3*(u - us) + 2 on right`,
  },
  {
    feature: "observation on a region, and a linear term",
    kinks: false,
    body: `
region sensor = x2 > 0.5
region rest = x2 < 0.5
let ys = S
let us = S
control u
minimize norm(y - ys - alpha*lambda*S, sensor)^2 / 2 - integral(alpha*lambda*S*y, rest) + alpha/2 * norm(u)^2
subject to
  -laplace(y) = u + lambda*S - us
  y = 0 on boundary`,
  },
  {
    feature: "observation on the boundary alone",
    kinks: false,
    body: `
let m = sqrt(1 + (d - 1)*pi^2)
let ys = C
let us = cosh(m*x1) / cosh(m) * Cr
control u
minimize norm(y - ys - alpha*m*tanh(m)*Cr, right)^2 / 2 + alpha/2 * norm(u)^2
subject to
  -laplace(y) + y = u + (lambda + 1)*C - us`,
  },
  {
    feature: "weights, a gain, two targets and a reference control",
    kinks: false,
    body: `
let w = 1 + x1*x2
let b = 2 - x2
let ys = S
let us = x1^2 + b*S/(1 + x1)
control u
minimize integral(w * (y - ys - (alpha*lambda*S - 2*x2)/w)^2) / 2 + norm(y - ys - x2)^2
  + alpha/2 * integral((1 + x1) * (u - x1^2)^2)
subject to
  -laplace(y) = b*(u - us) + lambda*S
  y = 0 on boundary`,
  },
  {
    feature: "bounds that vary",
    kinks: true,
    body: `
let ys = S
let us = clamp(2*S, 0.2 + x2^2/3, 1 + x1/2)
control u in [0.2 + x2^2/3, 1 + x1/2]
minimize norm(y - ys - 2*alpha*lambda*S)^2 / 2 + alpha/2 * norm(u)^2
subject to
  -laplace(y) = u + lambda*S - us
  y = 0 on boundary`,
  },
  {
    feature: "a sparse control",
    kinks: true,
    body: `
let ys = C
let us = clamp(sign(C) * max(2*abs(C) - 0.5, 0), -1, 0.8)
control u in [-1, 0.8]
minimize norm(y - ys - 2*alpha*(lambda + 1)*C)^2 / 2 + alpha/2 * norm(u)^2 + alpha/2 * norm1(u)
subject to
  -laplace(y) + y = u + (lambda + 1)*C - us`,
  },
];

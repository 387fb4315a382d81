// Model predictive control. Run it with `node examples/mpc/controller.js`.
//
// At each tick the controller plans ten minutes ahead from the bar's present temperature, and applies only the plan's
// first step. One prepared solver does all the planning, and starts from its last plan, shifted by that step.
import { readFile } from "node:fs/promises";
import { compile } from "ocpc";

const TICK_SECONDS = 20;
const TICKS = 60;

/** Stands in for the hardware. It loses a quarter more heat than the model knows, and feedback makes up for most of that. */
class SimulatedBar {
  #spacing = 0.01;
  #temperatures = new Float64Array(21).fill(20);

  /** Between thermocouples. */
  temperatureAt = (x) => {
    const place = x / this.#spacing;
    const left = Math.min(Math.floor(place), this.#temperatures.length - 2);
    return this.#temperatures[left] + (place - left) * (this.#temperatures[left + 1] - this.#temperatures[left]);
  };

  heat(watts, seconds) {
    const [step, capacity, conductivity, area, loss] = [0.25, 2700 * 900, 200, 4e-4, 2500];
    for (let time = 0; time < seconds; time += step) {
      this.#temperatures = this.#temperatures.map((T, i, all) => {
        const curvature = ((all[i - 1] ?? all[i + 1]) - 2 * T + (all[i + 1] ?? all[i - 1])) / this.#spacing ** 2;
        const heating = i === 0 ? (2 * watts) / (area * this.#spacing) : 0;
        return T + (step / capacity) * (conductivity * curvature + heating - loss * (T - 20));
      });
    }
  }
}

const bar = new SimulatedBar();
const problem = compile(await readFile(new URL("bar.ocp", import.meta.url)), { file: "bar.ocp" });
const solver = await problem.prepare({ fields: "none", warmStart: "shift" });
try {
  console.log("t,setpoint,P,near,far,iterations");
  for (let tick = 0; tick < TICKS; tick++) {
    const setpoint = tick < TICKS / 2 ? 80 : 65;
    const plan = await solver.solve({ inputs: { now: bar.temperatureAt }, params: { setpoint } });
    // Without a plan, as when the bar is already far over its cap, the safe thing is no heat.
    if (plan.status !== "converged") console.error(`tick ${tick}: ${plan.status}: ${plan.reason}`);
    const watts = plan.status === "converged" ? plan.controls.P[0] : 0;
    bar.heat(watts, TICK_SECONDS);

    const figures = [watts, bar.temperatureAt(0), bar.temperatureAt(0.2)].map((value) => value.toFixed(2));
    const iterations = plan.phases.reduce((sum, phase) => sum + phase.iterations, 0);
    console.log([(tick + 1) * TICK_SECONDS, setpoint, ...figures, iterations].join());
  }
} finally {
  solver.close();
}

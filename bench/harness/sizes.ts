// The sizes of the cases: cells a side, or nodes of a Gmsh mesh.
import type { BenchRecord } from "./record.js";

const FULL = {
  square: 1024,
  large: 3200,
  box: 100,
  plate: 1_000_000,
  cavity: 100_000,
  growthBox: 96,
  growthPlate: 500_000,
  slowCycles: 224,
  reSolve: 300,
  // Each peer takes about half a minute.
  ipopt: 256,
  ipoptGeneral: 192,
  taoInTime: 192,
};

const QUICK: typeof FULL = {
  square: 128,
  large: 400,
  box: 20,
  plate: 20_000,
  cavity: 3000,
  growthBox: 32,
  growthPlate: 50_000,
  slowCycles: 38,
  reSolve: 60,
  ipopt: 32,
  ipoptGeneral: 24,
  taoInTime: 24,
};

export const sizes = (record: BenchRecord) => (record.settings.quick ? QUICK : FULL);

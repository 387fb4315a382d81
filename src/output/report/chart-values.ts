// What the report hands its script, so that it can read a line plot under the pointer.
import type { Layout } from "../plot/layout.js";

/** `place` is how far across the plot the point is drawn. */
export type ChartPoint = [place: number, x: number, y: number];

export interface ChartValues {
  abscissa: string;
  area: Layout["area"];
  series: { label: string; runs: ChartPoint[][] }[];
}

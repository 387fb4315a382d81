// What a line plot shows. The report and the PNG both draw it, from the layout that this folder works out.

export interface Series {
  label: string;
  /** Series with the same number share a colour. A negative one is grey. */
  color: number;
  dashed?: boolean;
  /** The points, which are joined in this order. A NaN leaves a gap, and a point between two gaps is a dot. */
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** Gives each point a dot, if they are few, with a text under the pointer. A hollow dot is a run that failed. */
  dot?: (index: number) => { title: string; hollow?: boolean };
}

export interface Axis {
  label: string;
  /** "count" has whole numbers only. "log" leaves out what a logarithm cannot show. */
  scale: "linear" | "log" | "count";
  /** Values that the axis must reach, beyond those of the series. */
  reach?: number[];
}

/** A labelled line right across the plot. */
export interface Guide {
  at: number;
  label: string;
}

export interface Plot {
  description: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** Level lines, such as a bound or the tolerance. */
  limits?: Guide[];
  /** Upright lines, from left to right, such as where a stage begins. */
  marks?: Guide[];
  /** Whether series are likely to coincide. Earlier ones then get larger dots, so that all show. */
  coincident?: boolean;
}

/** A plot with its caption. */
export interface PlotPanel {
  key: string;
  title: string;
  symbol: string;
  /** The range of its first series, in words. */
  range: string;
  plot: Plot;
}

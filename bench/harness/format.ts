// Medians, spreads and Markdown.

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const figure = (value: number): string => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));
export const count = (value: number): string => value.toLocaleString("en-US");
export const gibibytes = (bytes: number): number => bytes / 2 ** 30;

/** The median, and the least and the greatest if there are several values. */
export function spread(values: readonly number[], unit = ""): string {
  const range = values.length > 1 ? ` (${figure(Math.min(...values))}–${figure(Math.max(...values))})` : "";
  return `${figure(median(values))}${unit && ` ${unit}`}${range}`;
}

/** Each value over the median of the others. */
export function ratios(values: readonly number[], baseline: readonly number[]): number[] {
  return values.map((value) => value / median(baseline));
}

export function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

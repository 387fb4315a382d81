// Numbers as people read them.

/** At most `digits` significant digits, in plain notation where that is short. */
export function significant(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size === 0) return "0";
  return size >= 1e-3 && size < 1e6 ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/** Always with an exponent, so that a column of errors or residuals lines up. */
export function scientific(value: number, digits = 3): string {
  return value.toExponential(digits - 1);
}

/** 1046529 as "1,046,529". Intl would take longer to load than a small problem takes to solve. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Never rounds a part to all or to nothing. */
export function percent(share: number): string {
  if (share > 0.9995 && share < 1 - 1e-9) return ">99.9 %";
  return `${significant(100 * share, 3)} %`;
}

export function duration(seconds: number): string {
  return seconds < 0.9995
    ? `${significant(1000 * seconds, seconds < 0.01 ? 2 : 3)} ms`
    : `${significant(seconds, 3)} s`;
}

export interface Tick {
  value: number;
  label: string;
}

/** At most `most` multiples of 1, 2 or 5 times a power of ten, from `low` to `high`. */
export function ticks(low: number, high: number, most: number): Tick[] {
  if (!(high > low) || !Number.isFinite(high - low)) return [{ value: low, label: significant(low, 6) }];
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const first = (step: number) => Math.ceil(low / step - 1e-6);
  const count = (step: number) => Math.floor(high / step + 1e-6) - first(step) + 1;
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => count(size) <= most) ?? 20 * power;
  const digits = Math.min(15, 2 + Math.ceil(Math.log10(Math.max(-low, high, step) / step)));
  const values = Array.from({ length: count(step) }, (_, i) => (first(step) + i) * step);
  // One notation for the whole axis: 5e-4 beside 0.001 is hard to compare.
  const size = Math.max(-low, high);
  const plain = size >= 1e-3 && (size < 1e6 || (size < 1e9 && step < size / 1000));
  const label = (value: number) => {
    const rounded = Number(value.toPrecision(digits));
    return plain || rounded === 0 ? String(rounded) : rounded.toExponential().replace("e+", "e");
  };
  return values.map((value) => ({ value, label: label(value) }));
}

/** As many ticks as fit side by side along `width` points of small type. */
export function fittingTicks(low: number, high: number, width: number): Tick[] {
  const choices = [7, 6, 5, 4, 3].map((most) => ticks(low, high, most));
  return choices.find((marks) => marks.length * labelWidth(marks) <= width) ?? ticks(low, high, 2);
}

/** The points that the longest label takes, with a gap beside it. */
export function labelWidth(marks: Tick[]): number {
  return 12 + 6.4 * Math.max(0, ...marks.map(({ label }) => label.length));
}

/** A hyphen that stands for a minus sign, as a minus sign. */
export function withMinusSigns(text: string): string {
  return text.replaceAll("-", "−");
}

/** A value on a scale of width `span`, to five digits of that width. */
export function onScale(value: number, span: number): string {
  if (!(span > 0)) return significant(value, 6);
  const digits = 5 + Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(span));
  return digits < 1 ? "0" : significant(value, Math.min(15, digits));
}

// Numbers, points and users' text, as messages show them.

/** Every digit that is not noise: with fewer, a point in map coordinates would leave its domain. */
export function describeNumber(value: number): string {
  return String(Number(value.toPrecision(15)));
}

export function describePoint(coordinates: ArrayLike<number>): string {
  return `(${Array.from(coordinates, describeNumber).join(", ")})`;
}

/** In quotes, cut short, and with nothing that a terminal would act on. */
export function quoted(text: string): string {
  return `"${printable(text)}"`;
}

export function printable(text: string): string {
  const longest = 40;
  return text.slice(0, longest).replace(/\p{C}/gu, "\ufffd") + (text.length > longest ? "…" : "");
}

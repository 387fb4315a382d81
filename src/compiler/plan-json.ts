/** Plans as JSON. It has no infinite numbers, so those become the strings "inf" and "-inf", and NaN becomes "nan". */
export function planToJson(plan: unknown): string {
  const text = JSON.stringify(
    plan,
    (_key, value: unknown) => (typeof value === "number" && !Number.isFinite(value) ? spelled(value) : value),
    2,
  );
  // An instruction reads best on one line. No string holds a raw line break, so none is touched.
  return text.replace(/\[\n[^[\]{}]*?\n *\]/g, (list) => list.replace(/,\n */g, ", ").replace(/\n */g, ""));
}

function spelled(value: number): string {
  return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
}

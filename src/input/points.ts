// Facts about a set of points in the plane, given as two coordinates each.

/** A power of two, so that dividing by it rounds nothing, which brings the largest coordinate near 1. */
export function unitFor(coordinates: Iterable<number>): number {
  let largest = 0;
  for (const value of coordinates) largest = Math.max(largest, Math.abs(value));
  return largest === 0 ? 1 : 2 ** Math.min(Math.floor(Math.log2(largest)), 1023);
}

/** Whether no point is further from one line than `tolerance` times their extent. */
export function lieOnOneLine(points: ArrayLike<number>, tolerance: number): boolean {
  let farX = 0;
  let farY = 0;
  for (let i = 2; i < points.length; i += 2) {
    const x = points[i] - points[0];
    const y = points[i + 1] - points[1];
    if (x * x + y * y > farX * farX + farY * farY) [farX, farY] = [x, y];
  }
  const allowed = tolerance * (farX * farX + farY * farY);
  for (let i = 2; i < points.length; i += 2) {
    if (Math.abs(farX * (points[i + 1] - points[1]) - farY * (points[i] - points[0])) > allowed) return false;
  }
  return true;
}

// The order in which points join a triangulation: by rounds of doubling size, each along a space-filling curve.

const CURVE_BITS = 24;
const INDEX_RANGE = 2 ** 24;

/** `ranks` gives each coordinate's place in [0, 1) among the values of its axis, which spreads clusters out. */
export function insertionOrder(ranks: Float64Array, dimension: number): Int32Array {
  const bits = CURVE_BITS / dimension;
  const cells = 2 ** bits;
  // The digits of a key are the round, the place on Morton's curve, and the point.
  const keys = new Float64Array(ranks.length / dimension).map((_, point) => {
    const round = 31 - Math.min(Math.clz32(Math.imul(point + 1, 0x9e3779b1)), 31);
    let place = 0;
    for (let bit = bits - 1; bit >= 0; bit--) {
      for (let axis = dimension - 1; axis >= 0; axis--) {
        place = 2 * place + (((ranks[dimension * point + axis] * cells) >> bit) & 1);
      }
    }
    return (round * 2 ** CURVE_BITS + place) * INDEX_RANGE + point;
  });
  return new Int32Array(keys.sort().map((key) => key % INDEX_RANGE));
}

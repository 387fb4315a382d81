// Correctly rounded decimal numbers without a detour through strings.
import { productError } from "../product-error.js";

const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
const LAST_EXACT = EXACT_POWERS.length - 1;

/**
 * The double nearest to (head · 10^tailDigits + tail) / 10^places, where head has up to 15 digits and tail up to 7.
 * NaN if that cannot be told quickly, which is rare.
 */
export function nearestDouble(head: number, tail: number, tailDigits: number, places: number): number {
  if (tailDigits === 0 && Math.abs(places) <= LAST_EXACT) {
    // Both operands are exact, so the one rounding is the right one.
    return places < 0 ? head * EXACT_POWERS[-places] : head / EXACT_POWERS[places];
  }
  if (places < 0 || places > 2 * LAST_EXACT || tailDigits > 7) return NaN;

  // Numerator and denominator are each an exact sum of two doubles. The remainder of a first quotient corrects it.
  const numerator = head * EXACT_POWERS[tailDigits];
  const numeratorRest = productError(head, EXACT_POWERS[tailDigits]) + tail;
  const first = EXACT_POWERS[Math.min(places, LAST_EXACT)];
  const second = EXACT_POWERS[Math.max(places - LAST_EXACT, 0)];
  const denominator = first * second;
  const quotient = numerator / denominator;
  const remainder =
    numerator -
    quotient * denominator -
    productError(quotient, denominator) +
    numeratorRest -
    quotient * productError(first, second);
  const correction = remainder / denominator;
  const doubt = Math.abs(correction) * 1e-12;
  const result = quotient + (correction + doubt);
  return result === quotient + (correction - doubt) ? result : NaN;
}

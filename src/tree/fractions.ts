import type { Box } from '../analysis/enclosure.js';
import type { Propagator } from '../analysis/propagator.js';
import { nearestValue, valueAbove, valueAfter, valueBelow } from '../model/values.js';

/** A relaxed value nearer than this share of the gap to one of its variable's values is not fractional. */
const NEARLY_WHOLE = 1e-4;

export interface Fraction {
  readonly variable: number;
  readonly below: number;
  readonly above: number;
  /** How far the relaxed value is from `below` to `above`, from 0 to 1. */
  readonly share: number;
}

/** Those of the `discrete` variables that lie between two of their values. */
export function fractions({ model, lower, upper }: Box, discrete: Int32Array, point: Float64Array): Fraction[] {
  const found: Fraction[] = [];
  for (const variable of discrete) {
    const below = valueBelow(model, variable, point[variable]);
    const above = valueAbove(model, variable, point[variable]);
    const share = (point[variable] - below) / (above - below);
    const isFree = lower[variable] < upper[variable];
    if (isFree && share > NEARLY_WHOLE && share < 1 - NEARLY_WHOLE) found.push({ variable, below, above, share });
  }
  return found;
}

/** The free discrete variable that is furthest from its nearest value, however near that is. */
export function slightFractions({ model, lower, upper }: Box, discrete: Int32Array, point: Float64Array): Fraction[] {
  const offset = (j: number): number => point[j] - nearestValue(model, j, point[j]);
  const free = discrete.filter((j) => lower[j] < upper[j] && offset(j) !== 0);
  if (free.length === 0) return [];
  const variable = free.reduce((a, b) => (Math.abs(offset(b)) > Math.abs(offset(a)) ? b : a));
  const value = nearestValue(model, variable, point[variable]);
  return offset(variable) > 0
    ? [{ variable, below: value, above: valueAfter(model, variable, value, 1), share: NEARLY_WHOLE }]
    : [{ variable, below: valueAfter(model, variable, value, -1), above: value, share: 1 - NEARLY_WHOLE }];
}

/** Confines a variable to one side of its relaxed value. Leaves the box as it was if propagation rules that out. */
export function round(box: Propagator, { variable, below, above }: Fraction, isUp: boolean): boolean {
  const { mark } = box;
  if (box.assume(variable, isUp ? above : -Infinity, isUp ? Infinity : below)) return true;
  box.undo(mark);
  return false;
}

import type { Propagator } from '../analysis/propagator.js';
import { isBinary } from '../model/values.js';
import type { Budget } from '../platform/budget.js';
import type { Indicator } from './curve-cuts.js';
import { type Estimator, fixedCut } from './estimator.js';

const MOST_WORK = 2e7;
const MOST_CUTS_PER_VARIABLE = 8;
/** An implied bound is kept if it cuts off this share of its variable's range. */
const LEAST_CUT = 0.1;
const LARGEST_BOUND = 1e7;
const WORK_PER_CHANGE = 30;

type Range = readonly [lower: number, upper: number];

/** What the values of single binaries imply. */
export interface Implications {
  /** By slot. */
  readonly indicators: Map<number, Indicator>;
  /** Bounds that move linearly with a binary. */
  readonly cuts: Estimator[];
}

/** Tries both values of each binary (Savelsbergh, 1994), and narrows the box. Returns nothing if that is empty. */
export function findImplications(box: Propagator, budget: Budget): Implications | undefined {
  const { model, lower, upper } = box;
  const { variableCount, firstRow } = model.tape;
  const found: Implications = { indicators: new Map(), cuts: [] };
  const cutCount = new Int32Array(variableCount);
  const until = budget.work + MOST_WORK;
  for (let binary = 0; binary < variableCount && budget.work < until; binary++) {
    if (!isBinary(model, binary) || box.isFixed(binary)) continue;
    const { mark } = box;
    const narrowed = [new Map<number, Range>(), new Map<number, Range>()];
    const ruledOut = [0, 1].findIndex((value) => {
      const isPossible = box.assume(binary, value, value);
      for (const slot of box.changedSince(mark)) narrowed[value].set(slot, [lower[slot], upper[slot]]);
      budget.spend(WORK_PER_CHANGE * narrowed[value].size);
      box.undo(mark);
      return !isPossible;
    });
    if (ruledOut >= 0) {
      if (!box.assume(binary, 1 - ruledOut, 1 - ruledOut)) return undefined;
      continue;
    }
    for (const slot of new Set([...narrowed[0].keys(), ...narrowed[1].keys()])) {
      const ranges = narrowed.map((changes): Range => changes.get(slot) ?? [lower[slot], upper[slot]]);
      const [[lower0, upper0], [lower1, upper1]] = ranges;
      if ((lower0 === lower1 && upper0 === upper1) || slot === binary || slot >= firstRow) continue;
      const off = lower0 === upper0 ? 0 : lower1 === upper1 ? 1 : -1;
      // A binary that switches a slot on is more often its own than one that switches it off.
      const known = found.indicators.get(slot);
      if (off >= 0 && (!known || off < known.off)) found.indicators.set(slot, { binary, off, rest: ranges[off][0] });
      if (slot >= variableCount || cutCount[slot] >= MOST_CUTS_PER_VARIABLE) continue;
      for (const [sign, at0, at1] of [
        [1, lower0, lower1],
        [-1, upper0, upper1],
      ]) {
        const step = Math.abs(at1 - at0);
        const range = upper[slot] - lower[slot];
        if (!(step < LARGEST_BOUND && step > (range < Infinity ? LEAST_CUT * range : 0))) continue;
        found.cuts.push(fixedCut([slot, binary], [sign, sign * (at0 - at1), -sign * at0]));
        cutCount[slot]++;
      }
    }
  }
  return found;
}

import { clamp } from '../model/arrays.js';
import { isBinary, roundInto } from '../model/values.js';
import { type Fraction, fractions, round } from '../tree/fractions.js';
import type { LinearBounder } from '../tree/linear-bounder.js';
import type { Node, Steps } from '../tree/node.js';
import type { Tools } from './heuristic.js';

/** One step rounds a share of the fractional variables, which grows from `least` to `most` as the dive's work nears `work`. */
const BATCH = { least: 0.05, most: 0.3, work: 1e8 };
/** A dive is given up after this many dead ends. */
const MOST_FAILURES = 8;
/** Later dives first hold a share from this range of the variables in which the relaxation and the best point agree. */
const HELD_SHARE = [0.5, 1] as const;
const AGREEMENT = 0.1;
/** The worth of a dive halves after this many in vain. */
const PATIENCE = 3;

/** Rounds up, to the nearest value, or towards the best point. */
const RULES = ['up', 'nearest', 'guided'] as const;
type Rule = (typeof RULES)[number];

interface Rounding {
  readonly fraction: Fraction;
  readonly isUp: boolean;
}

/**
 * Diving on the tree's linear relaxation (Berthold, "Primal heuristics for mixed integer programs", 2006). With its cuts,
 * a vertex is far nearer to a good y than the Newton descent's interior point, and the next one is a few pivots away.
 */
export class LinearDiving {
  readonly root: Node = { bound: -Infinity, depth: 0 };
  private dives = 0;
  private fruitless = 0;

  constructor(
    private readonly tools: Pick<Tools, 'search' | 'structure' | 'incumbent' | 'relaxation'>,
    private readonly bounder: LinearBounder,
  ) {}

  /** From 0 to 1. */
  get worth(): number {
    return this.tools.relaxation.vertex ? 1 / (1 + this.fruitless / PATIENCE) : 0;
  }

  /** Solves the root with some cuts, and dives from there. */
  *open(cuts: 'convex' | 'integer'): Steps<void> {
    this.tools.relaxation.vertex = yield* this.bounder.relax(this.root, cuts);
    yield* this.dive();
  }

  /** The box must be at its root, and is again afterwards. */
  *dive(): Steps<void> {
    const { box } = this.bounder;
    const { search, incumbent, relaxation } = this.tools;
    const { vertex } = relaxation;
    if (!vertex) return;
    const [{ mark }, cutoff, turn] = [box, incumbent.cutoff(), this.dives++];
    const isLate = turn > RULES.length;
    const holds = isLate && incumbent.best.feasible && turn % 2 === 0;
    const start = !holds ? vertex : this.hold(vertex) ? yield* this.relax() : undefined;
    const rule = RULES[Math.max(turn - 1, 0) % RULES.length];
    const point = start && (yield* this.descend(start, rule, isLate ? search.random.next() ** 2 : 0));
    box.undo(mark);
    yield point;
    this.fruitless = incumbent.cutoff() < cutoff ? 0 : this.fruitless + 1;
  }

  private *descend(start: Float64Array, rule: Rule, noise: number): Steps<Float64Array | undefined> {
    const { box } = this.bounder;
    const { model, discrete } = this.tools.structure;
    const taken: { mark: number; rounding: Rounding }[] = [];
    const workBefore = this.bounder.work;
    let point: Float64Array | undefined = start;
    for (let failures = 0; point; yield) {
      const roundings = this.rank(fractions(box, discrete, point), rule, noise);
      if (roundings.length === 0) return roundInto(model, box, point);
      const { mark } = box;
      taken.push({ mark, rounding: roundings[0] });
      const batch = clamp((BATCH.most * (this.bounder.work - workBefore)) / BATCH.work, BATCH.least, BATCH.most);
      for (const { fraction, isUp } of roundings.slice(0, Math.ceil(batch * roundings.length))) {
        if (!round(box, fraction, isUp)) round(box, fraction, !isUp);
      }
      point = box.mark > mark ? yield* this.relax() : undefined;
      while (!point && failures++ < MOST_FAILURES) {
        const last = taken.pop();
        if (!last) return undefined;
        box.undo(last.mark);
        if (round(box, last.rounding.fraction, !last.rounding.isUp)) point = yield* this.relax();
      }
    }
    return undefined;
  }

  private relax(): Steps<Float64Array | undefined> {
    return this.bounder.relax({ bound: -Infinity, depth: 1 }, 'few');
  }

  /** As RINS does. Returns false on a contradiction. */
  private hold(vertex: Float64Array): boolean {
    const { box } = this.bounder;
    const { search, structure, incumbent } = this.tools;
    const { point } = incumbent.best;
    const share = search.random.between(...HELD_SHARE);
    const isHeld = (j: number): boolean => Math.abs(point[j] - vertex[j]) < AGREEMENT && search.random.next() < share;
    // One that the cutoff has fixed elsewhere stays there.
    for (const j of structure.discrete) if (isHeld(j)) box.narrow(j, point[j], point[j]);
    return box.propagate();
  }

  /** The surest first. */
  private rank(open: Fraction[], rule: Rule, noise: number): Rounding[] {
    const { search, structure, incumbent } = this.tools;
    const { feasible, point } = incumbent.best;
    search.budget.spend(6 * structure.discrete.length + 50 * open.length);
    const ranked = open.map((fraction) => {
      const { variable, above, share } = fraction;
      const isUp =
        rule === 'guided' && feasible
          ? point[variable] >= above
          : share > 0.5 || (rule === 'up' && isBinary(structure.model, variable));
      return { fraction, isUp, doubt: (isUp ? 1 - share : share) + noise * search.random.next() };
    });
    return ranked.sort((a, b) => a.doubt - b.doubt);
  }
}

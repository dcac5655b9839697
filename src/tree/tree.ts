import { FeasibilityCheck } from '../model/feasibility.js';
import { hasFreeContinuous } from '../model/values.js';
import type { Budget } from '../platform/budget.js';
import type { Bounder, Node, Split, Steps } from './node.js';
import { OpenNodes } from './open-nodes.js';

/** A plunge goes on while its node's bound is within this share of the way from the least bound to the cutoff. */
const PLUNGE = 0.5;
/** With more open nodes than this, every plunge goes on to its end, so that memory stays bounded. */
const MOST_OPEN = 2e5;
/** Otherwise a plunge ends after this many nodes, so that none is endless. */
const LONGEST_PLUNGE = 100;
const WORK_PER_NODE = 300;

/** Branch and bound (Land and Doig, 1960). It plunges depth first, and starts each plunge at the least bound. */
export class Tree {
  nodeCount = 0;
  /** The share of a balanced tree that is done. */
  closedShare = 0;
  private readonly open = new OpenNodes();
  /** The nodes of this plunge, each with the state of the box at its parent. The last one is being visited. */
  private readonly plunge: { readonly node: Node; readonly mark: number }[] = [];
  /** The least bound of the nodes that could not be split. */
  private unresolved = Infinity;
  private rootBound = -Infinity;
  private check?: FeasibilityCheck;

  /** `cutoff` gives the objective below which points matter. It never rises. */
  constructor(
    private readonly bounder: Bounder,
    private readonly cutoff: () => number,
    private readonly budget: Budget,
    private readonly tolerance: number,
  ) {
    this.open.push({ bound: -Infinity, depth: 0 });
  }

  /** No feasible point has a lower objective. */
  get bound(): number {
    const least = this.plunge.reduce((bound, { node }) => Math.min(bound, node.bound), this.open.leastBound);
    return Math.min(Math.max(this.rootBound, Math.min(least, this.unresolved)), this.cutoff());
  }

  /** `interlude` runs between plunges, with the box at the root. */
  *search(interlude?: () => Steps<void>): Steps<void> {
    const { bounder, open } = this;
    const { box } = bounder;
    while (Math.max(open.leastBound, this.rootBound) < this.cutoff()) {
      if (!this.limitObjective()) this.rootBound = Infinity;
      else if (this.nodeCount > 0 && bounder.revisitRoot)
        this.rootBound = Math.max(this.rootBound, yield* bounder.revisitRoot());
      if (this.rootBound >= this.cutoff()) return;
      const [node, markBefore] = [open.pop() as Node, box.mark];
      this.plunge.push({ node, mark: markBefore });
      yield* this.visitLast(true);
      // What the root learns holds everywhere, so the box keeps it.
      const rootMark = node.depth === 0 ? box.mark : markBefore;
      yield* this.finishPlunge();
      box.undo(rootMark);
      if (interlude && open.leastBound < this.cutoff()) yield* interlude();
    }
  }

  private limitObjective(): boolean {
    const { box } = this.bounder;
    box.limitObjective(this.cutoff());
    return box.propagate();
  }

  private *finishPlunge(): Steps<void> {
    const { open, plunge } = this;
    const last = this.nodeCount + LONGEST_PLUNGE + this.bounder.box.model.lower.length;
    while (plunge.length > 0) {
      const { node } = plunge[plunge.length - 1];
      const [least, cutoff] = [this.bound, this.cutoff()];
      const isNear = !(node.bound - least > PLUNGE * (cutoff - least)) && this.nodeCount < last;
      if (isNear || node.bound >= cutoff || open.nodes.length > MOST_OPEN) yield* this.visitLast(false);
      else {
        plunge.pop();
        open.push(node);
      }
    }
  }

  /** Replaces the plunge's last node by its parts. */
  private *visitLast(isFromRoot: boolean): Steps<void> {
    const { bounder, plunge } = this;
    const { node, mark } = plunge[plunge.length - 1];
    bounder.box.undo(mark);
    const isPossible = node.bound < this.cutoff() && this.enter(node, isFromRoot);
    const split = isPossible ? yield* bounder.visit(node) : undefined;
    this.nodeCount++;
    this.budget.spend(WORK_PER_NODE + 4 * plunge.length);
    plunge.pop();
    if (split) this.branch(node, split);
    else this.closedShare += 2 ** -node.depth;
    if (isPossible && !split) this.unresolved = Math.min(this.unresolved, this.lastWord(node));
    yield;
  }

  /** The bound of a node that is not split. Where only discrete variables are free and it fixes them, it is one point. */
  private lastWord({ bound }: Node): number {
    const { model, lower, upper } = this.bounder.box;
    const isPoint = (): boolean => !hasFreeContinuous(model) && model.lower.every((_, j) => lower[j] === upper[j]);
    if (bound >= this.cutoff() || !isPoint()) return bound;
    this.check ??= new FeasibilityCheck(model, this.tolerance);
    this.budget.spend(this.check.evaluator.work);
    const { feasible, objective } = this.check.assess(lower);
    return feasible ? objective : Infinity;
  }

  private enter({ path }: Node, isFromRoot: boolean): boolean {
    const { box } = this.bounder;
    for (let step = path; step; step = isFromRoot ? step.parent : undefined) {
      if (!box.narrow(step.slot, step.lower, step.upper)) return false;
    }
    return this.limitObjective();
  }

  private branch({ path, bound, depth }: Node, origin: Split): void {
    const { slot, below, above, isUpFirst, bounds } = origin;
    for (const isUp of [!isUpFirst, isUpFirst]) {
      const node = {
        path: { parent: path, slot, lower: isUp ? above : -Infinity, upper: isUp ? Infinity : below },
        bound: Math.max(bound, bounds?.[Number(isUp)] ?? bound),
        depth: depth + 1,
        origin,
        isUp,
      };
      this.plunge.push({ node, mark: this.bounder.box.mark });
    }
  }
}

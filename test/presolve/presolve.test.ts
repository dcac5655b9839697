import { describe, expect, test } from 'vitest';
import { continuousSolver } from '../../src/algorithms/cnlp.js';
import { problemFromObject } from '../../src/formats/json/read.js';
import { FeasibilityCheck } from '../../src/model/feasibility.js';
import { lagrangianGradient } from '../../src/model/lagrangian.js';
import { toModel } from '../../src/model/model.js';
import { fixingDiscrete } from '../../src/model/values.js';
import { Budget } from '../../src/platform/budget.js';
import { Random } from '../../src/platform/random.js';
import { presolve } from '../../src/presolve/presolve.js';
import { DEFAULT_SETTINGS } from '../../src/solver/options.js';
import { solveProblem } from '../../src/solver/solve.js';

const modelOf = (definition) => toModel(problemFromObject(definition));
const thoroughly = (model) => presolve(model, { tolerance: 1e-6, isThorough: true });
const box = (lower, upper) => ({ lower, upper });

/** The best over every value of the discrete variables. The rest is convex, so one descent settles it. */
async function enumerate(model) {
  const search = { settings: DEFAULT_SETTINGS, budget: new Budget(), random: new Random(1) };
  const solver = model.discrete.includes(0) ? continuousSolver(model, search) : undefined;
  const check = new FeasibilityCheck(model, 1e-6);
  let starts = [model.start];
  for (const j of model.discrete.keys()) {
    const values = Array.from({ length: model.discrete[j] && model.upper[j] - model.lower[j] + 1 }, (_, k) => k);
    if (model.discrete[j]) starts = starts.flatMap((start) => values.map((k) => start.with(j, model.lower[j] + k)));
  }
  let best: { objective: number; point: Float64Array; multipliers: Float64Array } | undefined;
  for (const start of starts) {
    const none = { point: start, multipliers: new Float64Array(model.rowLower.length) };
    const { point, multipliers } = (await solver?.solve({ start, ...fixingDiscrete(model, start) })) ?? none;
    const { feasible, objective } = check.assess(point);
    if (feasible && !(best && best.objective <= objective)) best = { objective, point, multipliers };
  }
  return best;
}

/** The most that a multiplier or a reduced cost presses against a bound that is not there. */
function stationarityError(model, { point, multipliers }) {
  const check = new FeasibilityCheck(model, 1e-6);
  check.assess(point);
  const { rows } = check.evaluator;
  const costs = lagrangianGradient(check.evaluator, multipliers);
  const error = (push, value, lower, upper) => Math.abs(push) * Math.min(1, push > 0 ? upper - value : value - lower);
  return Math.max(
    ...costs.map((cost, j) => (model.discrete[j] ? 0 : error(-cost, point[j], model.lower[j], model.upper[j]))),
    ...multipliers.map((y, i) => error(y, rows[i], model.rowLower[i], model.rowUpper[i])),
  );
}

/** Rows of the kinds that presolve looks for, most of them drawn through one hidden point. */
function randomDefinition(random) {
  const pick = (list) => list[random.below(list.length)];
  const at = { a: random.below(2), b: random.below(2), n: random.below(3) };
  for (const name of ['u', 'v', 'w', 'x']) at[name] = pick([0, 0, 1, 2, 3]);
  const [real, whole] = [() => pick(['u', 'v', 'w', 'x']), () => pick(['a', 'b', 'n'])];
  const through = (names, relation) => {
    const terms = names.map((name) => [pick([1, 1, -1, 2, -3, 0.5]), name]);
    const room = relation === '==' ? 0 : pick([0, 0, 1, 40, -1]) * (relation === '<=' ? 1 : -1);
    const level = terms.reduce((sum, [c, name]) => sum + c * at[name], room);
    return `${terms.map(([c, name]) => `${c}*${name}`).join(' + ')} ${relation} ${level}`;
  };
  const side = () => pick(['<=', '>=']);
  const rows = [
    () => through([real()], pick(['<=', '>=', '=='])),
    () => through([real(), pick([real, real, whole])()], '=='),
    () => through([whole(), whole()], pick(['==', '<='])),
    () => through([real(), real(), pick([real, whole])()], pick(['<=', '>=', '=='])),
    () => through([real(), real()], side()),
    () => `${real()} + ${real()} <= 100*${pick(['a', 'b', '(1 - a)'])}`,
    () => `(${real()} - 1)^2 <= 2 + 500*${pick(['a', '(1 - b)'])}`,
    () => `${real()} >= 2 - 50*a - 70*b`,
  ];
  const linear = Object.keys(at).map((name) => `${pick([0, 1, -1, 2, -2])}*${name}`);
  const cost = `${linear.join(' + ')} + (${real()} - ${random.below(4)})^2`;
  const defined = pick([`t == ${cost}`, `2*t >= ${cost}`, undefined]);
  const reals = ['u', 'v', 'w', 'x'].map((name) => [name, box(pick([0, 0, -9]), pick([3, 4, 30]))]);
  return {
    variables: { a: 'binary', b: 'binary', n: { type: 'integer', ...box(0, 2) }, t: {}, ...Object.fromEntries(reals) },
    minimize: defined ? 't' : `${cost} + t^2`,
    constraints: [...Array.from({ length: 2 + random.below(4) }, () => pick(rows)()), ...(defined ? [defined] : [])],
  };
}

test('random problems keep their optimum, and get back a feasible point with its multipliers', async () => {
  const random = new Random(13);
  const seen = { fixed: 0, substituted: 0, rows: 0, coefficients: 0, contradictions: 0, priced: 0 };
  for (let trial = 0; trial < 150; trial++) {
    const definition = randomDefinition(random);
    const label = JSON.stringify(definition);
    const model = modelOf(definition);
    const presolved = thoroughly(model);
    const expected = await enumerate(model);
    const found = presolved.isContradictory ? undefined : await enumerate(presolved.model);
    expect(found !== undefined, label).toBe(expected !== undefined);
    seen.contradictions += Number(presolved.isContradictory);
    if (!found || !expected) continue;
    const restored = presolved.restore(found);
    const { feasible, objective } = new FeasibilityCheck(model, 1e-6).assess(restored.point);
    expect(feasible, label).toBe(true);
    expect(objective, label).toBeCloseTo(expected.objective, 4);
    expect(found.objective, label).toBeCloseTo(expected.objective, 4);
    if (restored.multipliers) expect(stationarityError(model, restored), label).toBeLessThan(1e-4);
    seen.priced += Number(restored.multipliers !== undefined);
    for (const [kind, count] of Object.entries(presolved.summary)) seen[kind] += count;
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(3);
}, 60_000);

describe('reductions', () => {
  test('a big-M falls to the bound that another row implies', () => {
    const { model, summary } = thoroughly(
      modelOf({
        variables: { x: box(0, null), z: box(0, null), y: 'binary' },
        minimize: '(x - 9)^2 + z^2 + 3*y',
        constraints: ['x <= 1e6*y', 'x + z <= 7'],
      }),
    );
    expect(summary.coefficients).toBe(1);
    expect([...model.tape.coefficient]).toContain(-7);
  });

  test('probing fixes a binary that no single row does', () => {
    const { summary } = thoroughly(
      modelOf({
        variables: { a: 'binary', b: 'binary', c: 'binary' },
        minimize: '-a*b + (b - c)^2',
        constraints: ['a <= b', 'a <= c', 'b + c <= 1'],
      }),
    );
    expect(summary.fixed).toBe(1);
  });

  test('probing keeps what holds at every value of a narrow integer', () => {
    const variables = { n: { type: 'integer', lower: 0, upper: 2 }, m: { type: 'integer', lower: 0, upper: 9 } };
    const constraints = ['m >= 6 - 4*n', 'm >= 4*n - 1'];
    const { model } = thoroughly(modelOf({ variables, minimize: '(m - 5)^2*(n + 1)', constraints }));
    expect([...model.lower]).toEqual([0, 3]);
  });

  test('a large coefficient does not let an integer be rounded the wrong way', async () => {
    const definition = { variables: { y: 'binary' }, minimize: 'y', constraints: ['1e7*y >= 5'] };
    expect(await solveProblem(problemFromObject(definition))).toMatchObject({ objective: 1, foundBy: 'presolve' });
  });

  test('a problem that presolve settles keeps the algorithm that was asked for', async () => {
    const problem = problemFromObject({ variables: { y: 'binary', x: box(1, 2) }, minimize: 'x + y' });
    const solution = await solveProblem(problem, { algorithm: 'cprbth' });
    expect(solution).toMatchObject({ objective: 1, proved: true, algorithm: 'cprbth', stages: 1, foundBy: 'presolve' });
  });

  test('a quotient that is truncated stays exact when its divisor is fixed', async () => {
    const variables = { n: { type: 'integer', ...box(1, 100) }, k: { type: 'integer', ...box(49, 49) } };
    const definition = { variables, minimize: 'n', constraints: ['n == k*floor(max(n/k, 0))'] };
    expect((await solveProblem(problemFromObject(definition))).objective).toBe(49);
  });

  test('stages and index sets follow their variables', () => {
    const model = modelOf({
      variables: { f: box(2, 2), x: {}, y: {} },
      minimize: '(x - f)^2 + (y - x)^4',
      constraints: ['x + 2*y + f <= 1'],
    });
    const indexings = [{ name: 'T', size: 2, position: Int32Array.of(-1, 1, 0) }];
    const reduced = thoroughly({ ...model, stages: Int32Array.of(0, 0, 1), indexings }).model;
    expect([reduced.stages, reduced.indexings?.[0].position]).toEqual([Int32Array.of(0, 1), Int32Array.of(1, 0)]);
  });

  // At y = 1, x = 7 is held by the second row alone, whose dual is 2·(7 − 9).
  test('a tightened row leaves the dual with the row that implied its bound', async () => {
    const { duals, objective } = await solveProblem(
      problemFromObject({
        variables: { x: box(0, null), z: box(0, null), y: 'binary' },
        minimize: '(x - 9)^2 + z^2 + 3*y',
        constraints: ['x <= 1e6*y', 'x + z <= 7'],
      }),
    );
    expect([objective, ...duals]).toEqual([7, 0, -4].map((value) => expect.closeTo(value, 3)));
  });

  test('an objective variable is undone in any units', async () => {
    const definition = { variables: { t: {}, x: {} }, minimize: 't', constraints: ['t == 1e-12*(x - 3)^2'] };
    const { point, duals, status } = await solveProblem(problemFromObject(definition));
    expect([status, point[1], duals[0]]).toEqual(['locally-optimal', expect.closeTo(3, 5), expect.closeTo(1, 9)]);
  });
});

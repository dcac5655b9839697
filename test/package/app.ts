// An application's use of the package. scripts/check-package.js compiles it, bundles it and runs it.
import { InputError, type NestedResult, parseProblem, solve, type TypedDefinition } from 'rbth';

const plants = {
  sets: { Plants: ['north', 'south', 'east'] },
  parameters: { 'rent[Plants]': [40, 25, 70], 'wear[Plants]': [0.1, 0.2, 0.15] },
  variables: { 'open[Plants]': 'binary', 'make[Plants]': { lower: 0 } },
  minimize: 'sum(p in Plants, rent[p]*open[p] + wear[p]*make[p]^2)',
  constraints: { supply: 'sum(p in Plants, make[p]) >= 30', 'capacity[p in Plants]': 'make[p] <= 25*open[p]' },
} satisfies TypedDefinition;

/** The libraries behind these messages are loaded late, which is what a bundle loses. */
async function explains(text: string, cause: string): Promise<void> {
  const error: unknown = await parseProblem(text, 'model.json').catch((thrown) => thrown);
  if (!(error instanceof InputError && error.message.includes(cause))) throw new Error(`no "${cause}" in ${error}`);
}

async function main(): Promise<void> {
  await explains('{ "variables": }', 'model.json:1:16');
  await explains('{ "variables": { "width": {} }, "minimize": "widht" }', 'did you mean "width"');
  const result: NestedResult = await solve(plants);
  const north: number = result.nested.variables.make.north;
  console.log(`cost ${result.objective.toFixed(2)}, north ${north.toFixed(2)}`);
}

main();

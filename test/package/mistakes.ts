// Each of these must fail to compile.
import { solve, type TypedDefinition } from 'rbth';
import { solve as solveInBrowser } from 'rbth/browser';

export async function mistakes(): Promise<unknown> {
  // @ts-expect-error
  await solve({ variables: { x: {} }, minimise: 'x' });
  // @ts-expect-error
  await solve({ variables: { x: { lower: 0, uper: 1 } } });
  // @ts-expect-error
  await solve({ variables: { x: { type: 'int' } } });
  // @ts-expect-error
  await solveInBrowser({ variables: { x: 'boolean' } });
  // @ts-expect-error
  await solve({ variables: { x: {} }, minimize: async () => 1 });
  // @ts-expect-error
  await solve({ variables: { x: {} }, constraints: { cap: { value: ({ x }) => x, below: 1 } } });
  // @ts-expect-error
  await solve({ variables: { x: {} } }, { timelimit: 1 });
  // @ts-expect-error
  const definition: TypedDefinition = { variables: { x: { type: 'real' } } };
  const { nested } = await solve({ variables: { 'stock[t in 1..3]': {} } });
  const first: number = nested.variables.stock[1];
  // @ts-expect-error
  return [definition, first, nested.variables.stok[1]];
}

/** The kinds of move that `without` can switch off. */
export const MOVE_NAMES = [
  'tabu',
  'enumeration',
  'dive',
  'tree',
  'exchange',
  'newton',
  'multistart',
  'milp',
  'neighbourhood',
  'kick',
  'restart',
  'annealing',
  'pattern',
  'padm',
  'linear-annealing',
  'kernel',
  'linear-dive',
] as const;

export type MoveName = (typeof MOVE_NAMES)[number];

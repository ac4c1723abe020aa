import type { MachineDescription, MissionDescription, TreeDescription } from '../../core/contracts/description.ts';

/** One diagram of a file. */
export type Part = { readonly title: string } & (
  | { readonly tree: TreeDescription }
  | { readonly machine: MachineDescription }
);

export function partsOf({ robots = [], trees = [], machines = [] }: Partial<MissionDescription>): Part[] {
  return [
    ...robots.flatMap(({ name, tree }) => (tree ? [{ title: name, tree }] : [])),
    ...trees.map((tree) => ({ title: tree.name, tree })),
    ...machines.map((machine) => ({ title: machine.name, machine })),
  ];
}

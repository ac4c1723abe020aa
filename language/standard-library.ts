import type { Part } from './library.ts';

const MODULES: readonly (() => Promise<object>)[] = [
  () => import('../skills/everyday/index.ts'),
  () => import('../skills/motion/index.ts'),
  () => import('../skills/docking/index.ts'),
  () => import('../machines/docking-child.ts'),
  () => import('../machines/docking-mother.ts'),
];

/** The skills, machines, services and filters that every mission can name. They are loaded as a user's are: by export. */
export async function standardParts(): Promise<Part[]> {
  const modules: object[] = [];
  // One at a time: Jest's loader fails when two imports in flight share a dependency.
  for (const load of MODULES) modules.push(await load());
  return modules.flatMap((module) => Object.values(module));
}

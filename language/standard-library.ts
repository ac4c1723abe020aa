import type { Part } from './library.ts';

/** The skills, machines, services and filters that every mission can name. They are loaded as a user's are: by export. */
export async function standardParts(): Promise<Part[]> {
  const modules = [await import('../skills/index.ts'), await import('../machines/index.ts')];
  return modules.flatMap((module) => Object.values(module));
}

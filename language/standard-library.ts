import * as machines from '../machines/index.ts';
import { SKILLS } from '../missions/index.ts';
import * as skills from '../skills/index.ts';
import type { Part } from './library.ts';

/** The skills, machines, services and filters that every mission can name. They are loaded as a user's are: by export. */
export const STANDARD_PARTS: readonly Part[] = [...Object.values(skills), ...SKILLS, ...Object.values(machines)];

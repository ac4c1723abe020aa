// Node's loader runs these hooks in a thread of its own. See `FreshModules`.
import type { InitializeHook, ResolveHook } from 'node:module';
import { pathToFileURL } from 'node:url';
import { builtFile } from '../core/files/package-folder.ts';

const MARK = 'marsupial-run';
const OUR_CODE = `${pathToFileURL(builtFile('')).href}/`;
const SHARED_PACKAGE = /\/node_modules\/(marsupial-robotics\/dist|rxjs|xstate|zod)\//;

/** Whether a module is one that a user's code has in common with the runtime. None keeps anything of a run. */
export const isShared = (url: string): boolean => url.startsWith(OUR_CODE) || SHARED_PACKAGE.test(url);

let generation: Int32Array;

export const initialize: InitializeHook<Int32Array> = (counter) => {
  generation = counter;
};

/** Node keeps a module by its URL, so a user's gets another one in each generation. */
export const resolve: ResolveHook = async (specifier, context, next) => {
  const found = await next(specifier, context);
  const { parentURL = '' } = context;
  const isUsers = parentURL.includes(MARK) || parentURL.includes('/node_modules/jiti/');
  if (!isUsers || !found.url.startsWith('file:') || isShared(found.url)) return found;
  const url = new URL(found.url);
  url.searchParams.set(MARK, String(Atomics.load(generation, 0)));
  return { ...found, url: url.href };
};

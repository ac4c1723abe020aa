import { createRequire, register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isModuleNamespaceObject } from 'node:util/types';
import { getHeapStatistics } from 'node:v8';
import { builtFile } from '../core/files/package-folder.ts';
import { isShared } from './fresh-modules-hooks.ts';

/** Node never frees an ES module, so a thread is replaced after this many seeds, or once it has grown by this many bytes. */
const [MOST_GENERATIONS, MOST_GROWTH] = [500, 200e6];

const { cache } = createRequire(import.meta.url);

/**
 * Lets a thread load a user's modules anew for each seed, with all that they import, by the same loaders as a single run.
 * A new thread for each seed would do that too, but costs far more than most seeds.
 */
export class FreshModules {
  readonly #generation = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  readonly #pristine = sharedState();
  readonly #memory = memoryInUse();

  /** After this, each module is evaluated again when it is next imported. */
  forget(): void {
    const isFirst = Atomics.add(this.#generation, 0, 1) === 0;
    if (isFirst) register(pathToFileURL(builtFile('verify/fresh-modules-hooks.js')), { data: this.#generation });
    for (const file of ownFiles()) delete cache[file];
  }

  /** Whether the next seed needs a new thread: the last has left what `forget` cannot undo, or memory has piled up. */
  get isSpent(): boolean {
    // An addon, and an ES module that was loaded by `require`, are evaluated only once in a thread.
    const isStuck = (file: string): boolean => file.endsWith('.node') || isModuleNamespaceObject(cache[file]?.exports);
    return (
      sharedState() !== this.#pristine ||
      ownFiles().some(isStuck) ||
      Atomics.load(this.#generation, 0) >= MOST_GENERATIONS ||
      memoryInUse() - this.#memory > MOST_GROWTH
    );
  }
}

const ownFiles = (): string[] => Object.keys(cache).filter((file) => !isShared(pathToFileURL(file).href));

/** Where else a module can leave something: a global, a variable of the environment or a timer. */
function sharedState(): string {
  const timers = process.getActiveResourcesInfo().filter((resource) => resource === 'Timeout');
  const keys = [globalThis, process].flatMap(Reflect.ownKeys).map(String);
  return JSON.stringify([keys, process.env, timers]);
}

function memoryInUse(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

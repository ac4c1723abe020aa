import { messageOf } from '../core/files/problem.ts';
import type { Blame } from './node.ts';

/**
 * An exception that left a tick, with the node that it came from. It is not a failure: no fallback catches it.
 *
 * @example
 * try { tree.tick(); } catch (error) { if (error instanceof TreeError) console.log(error.path, error.reason); }
 */
export class TreeError extends Error implements Blame {
  override readonly name = 'TreeError';
  readonly path: string;
  readonly reason: string;

  constructor(path: string, cause: unknown) {
    super(`${path}: ${messageOf(cause)}`, { cause });
    this.path = path;
    this.reason = messageOf(cause);
  }
}

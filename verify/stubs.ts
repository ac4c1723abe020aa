import { matchName } from '../core/values/names.ts';
import type { Blueprint, Substitute } from '../trees/blueprint.ts';
import { defineNode, type NodeDefinition } from '../trees/define-node.ts';
import type { Status } from '../trees/node.ts';
import { sequence } from '../trees/nodes/sequences.ts';

const ANSWERS: Readonly<Record<string, Status>> = { S: 'success', F: 'failure', R: 'running' };

export interface Stubs {
  readonly substitute: Substitute;
  /** The scripts that have matched no leaf. */
  unused(): string[];
  /** The names and types of the leaves that `substitute` has seen. */
  candidates(): string[];
}

/**
 * Reads a stub as the command line gives it.
 *
 * @example
 * parseStub('FollowPath=frrs'); // ['FollowPath', 'FRRS']
 */
export function parseStub(text: string): [string, string] {
  // A node's name is free text, and may itself hold an `=`.
  const split = text.lastIndexOf('=');
  const name = text.slice(0, Math.max(split, 0)).trim();
  if (name === '') {
    throw new Error(`The stub "${text}" needs a leaf's name or type, "=" and its answers. Write it as FollowPath=RRS.`);
  }
  return [name, tidyScript(name, text.slice(split + 1))];
}

/**
 * Scripts leaves by name or else by type: one answer for each tick that a leaf receives, the last repeating.
 * Any other undefined leaf succeeds at once, and an undefined node with children acts as a sequence.
 *
 * @example
 * const blueprint = withSubstitutes(tree, createStubs({ FollowPath: 'FRRS' }).substitute);
 */
export function createStubs(scripts: Readonly<Record<string, string>>): Stubs {
  const answers = new Map(
    Object.entries(scripts).map(([name, script]) => [name.normalize(), tidyScript(name, script)]),
  );
  const unused = new Set(answers.keys());
  const candidates = new Set<string>();

  const substitute = ({ name, definition, children }: Blueprint): NodeDefinition | undefined => {
    const { name: type, missing } = definition;
    if (children.length > 0) return missing ? { ...sequence, name: type, anyPorts: true } : undefined;
    candidates.add(name ?? type).add(type);
    // A file may spell the skill `go-to` as `GoTo`, and so may its stub.
    const byType = matchName(type, answers.keys());
    const key = name !== undefined && answers.has(name) ? name : byType;
    if (key === undefined) return missing ? scripted(type, 'S') : undefined;
    unused.delete(key);
    if (byType !== undefined) unused.delete(byType);
    return scripted(type, answers.get(key) as string);
  };
  return { substitute, unused: () => [...unused], candidates: () => [...candidates] };
}

function tidyScript(name: string, script: unknown): string {
  const letters = typeof script === 'string' ? script.replace(/[\s,]/g, '').toUpperCase() : '';
  if (/^[SFR]+$/.test(letters)) return letters;
  const wrong = /[^SFR]/u.exec(letters)?.[0];
  const cause = wrong ? `has the answer "${wrong}"` : 'has no answers';
  throw new Error(`The stub for ${name} ${cause}. Write S (success), F (failure) or R (running) for each tick: RRS.`);
}

function scripted(type: string, script: string): NodeDefinition {
  const definition = defineNode({
    name: type,
    summary: `A stub that answers ${script}.`,
    // The index of its next answer.
    memory: 0,
    keepsMemory: true,
    tick(node) {
      const status = ANSWERS[script.charAt(node.memory)] as Status;
      node.memory = Math.min(node.memory + 1, script.length - 1);
      return status === 'failure' ? node.fail('its stub answered F') : status;
    },
  });
  return { ...definition, anyPorts: true };
}

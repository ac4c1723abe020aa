import { secretsIn } from '../core/files/known-secrets.ts';
import type { Problem } from '../core/files/problem.ts';
import { HIDDEN, withoutSecrets } from '../core/files/secrets.ts';

/** `name: value`, in block or flow style. It reads a line that is not valid YAML too. */
const FIELD = /([\w-]+)["']?\s*:\s+(?![{[])("[^"]*"|'[^']*'|.*?)\s*(?=,\s|\s#|\}\s*$|$)/g;
const REFERENCE = /(?<![\p{L}\d])\$\(?([\p{L}_][\p{L}\d_-]*)/gu;

/**
 * A message may quote any part of a value that it could not read, so each word that is in a secret of its line goes.
 * `text` is that of the problem's file.
 */
export function redactedProblem(
  problem: Problem,
  text: string,
  params: Readonly<Record<string, unknown>> = {},
): Problem {
  const line = text.split('\n')[problem.line - 1] ?? '';
  const fields = [...line.matchAll(FIELD)].map(([, name = '', value = '']) => ({
    [name]: value.replace(/^["']|["']$/g, ''),
  }));
  const values = secretsIn([line, fields], 'rig').map(({ value }) =>
    // A param's name is no secret, and its value is.
    value.replace(REFERENCE, (_, name: string) => (Object.hasOwn(params, name) ? String(params[name]) : '')),
  );
  const isSecret = (word: string): boolean =>
    values.some((value) => value.includes(word)) && !fields.some((field) => Object.hasOwn(field, word));
  const message = withoutSecrets(problem.message).replace(/[\p{L}\d]{4,}/gu, (word) =>
    isSecret(word) ? HIDDEN : word,
  );
  return { ...problem, message };
}

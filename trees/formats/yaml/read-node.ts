import { Datum } from '../../../core/files/datum.ts';
import { helpWithKey, textOf } from '../../../core/files/fields.ts';
import type { Problems } from '../../../core/files/problem.ts';
import { fold, matchName, nearestName } from '../../../core/values/names.ts';
import { isRecord } from '../../../core/values/plain-data.ts';
import { show } from '../../../core/values/ports.ts';
import { type Blueprint, DEEPEST_TREE, MOST_NODES, tooDeep, tooLarge } from '../../blueprint.ts';
import { missingNode } from '../../define-node.ts';
import { hold } from '../../nodes/hold.ts';
import type { Context, Vocabulary } from './context.ts';
import { decorate, decoratorsIn, keysOf, QUALIFIERS } from './decorators.ts';
import { COMPANIONS, meaningsOf, NAMING_KEYS, readHead } from './heads.ts';

interface ReaderOptions {
  readonly vocabulary: Vocabulary;
  readonly params: ReadonlyMap<string, unknown>;
  readonly problems: Problems;
  readonly lenient?: boolean | undefined;
}

/** Starts a reader of the mission language's nodes. Call `context.read(datum, context)`. */
export function createReader({ vocabulary, params, problems, lenient = false }: ReaderOptions): Context {
  const meanings = meaningsOf(vocabulary);
  // Users may have called a skill or a subtree "hold", and theirs comes first.
  const decorators = decoratorsIn(vocabulary.nodes.values()).filter((it) => it !== hold || !meanings.has(hold.name));
  const modifiers = new Set(['name', ...decorators.flatMap(keysOf), ...Object.keys(QUALIFIERS)]);
  const companions = new Set([...COMPANIONS.values()].flat());
  const grammar = [...modifiers, ...companions, 'do', ...NAMING_KEYS];
  const exact = new Set([...meanings.keys(), ...grammar]);
  const spellings = new Map([...exact].map((key) => [fold(key), key]));
  let count = 0;

  const unreadable = ({ place }: Datum, name = 'unreadable'): Blueprint => ({
    definition: missingNode(name || 'unreadable', 'leaf'),
    inputs: {},
    outputs: {},
    children: [],
    place,
  });

  function read(datum: Datum, outer: Context): Blueprint {
    const context = { ...outer, depth: outer.depth + 1 };
    if (context.depth > DEEPEST_TREE) throw tooDeep(datum.place);
    if (++count > MOST_NODES) throw tooLarge(datum.place);
    const { value, place } = datum;
    if (Array.isArray(value)) return readHead('sequence', { sequence: datum.underKeyAt(place) }, meanings, context);
    if (typeof value === 'string' && value !== '')
      return readMapping(Datum.of(new Map([[value, new Datum(null, place)]]), place), context);
    if (isRecord(value)) return readMapping(datum, context);
    problems.error(
      place,
      `Expected a node, ${datum.isEmpty ? 'but it is blank' : `not ${show(value)}`}. Write one such as "wait: 1 s".`,
    );
    return unreadable(datum);
  }

  function readMapping(datum: Datum, context: Context): Blueprint {
    const keys: Record<string, Datum> = Object.create(null);
    const unknown: [string, Datum][] = [];
    for (const [written, part] of datum.entries()) {
      const key = exact.has(written) ? written : spellings.get(fold(written));
      if (key === undefined) unknown.push([written, part]);
      else if (keys[key]) problems.error(part.keyPlace, `"${key}" is given twice. Remove one.`);
      else keys[key] = part;
    }
    const heads = Object.keys(keys).filter((key) => !modifiers.has(key) && !companions.has(key));
    const [head] = heads;
    const [only, second] = Object.keys(keys);
    const hidden = head === undefined && only && !second && unknown.length === 0 ? meanings.get(only) : undefined;
    if (hidden && !('kind' in hidden && hidden.kind === 'decorator')) {
      problems.error(
        datum.place,
        `"${only}" is a key of the language. Write "${'tick' in hidden ? 'node' : 'subtree'}: ${only}".`,
      );
      return unreadable(datum);
    }
    const allowed = COMPANIONS.get(head ?? '') ?? ['with', 'into'];
    reportMisfits(keys, heads, allowed);

    const wrappers = decorators.filter((decorator) => keysOf(decorator).some((key) => keys[key]));
    const name = textOf(keys.name, 'a name', problems);
    const inner = (inside: Context): Blueprint =>
      head === undefined ? readHeadless(datum, keys, unknown, inside) : readHead(head, keys, meanings, inside);
    for (const [written, { keyPlace }] of head === undefined ? unknown.slice(1) : unknown)
      problems.error(keyPlace, `Unknown key "${written}". ${helpBeside(written, head, keys, allowed)}`);
    return decorate(wrappers, keys, context, (inside) => {
      const node = inner(inside);
      return name === undefined ? node : { ...node, name, label: name };
    });
  }

  /** Its first unknown key is taken for a misspelt node, and what is under that is still checked. */
  function readHeadless(
    datum: Datum,
    keys: Record<string, Datum>,
    unknown: [string, Datum][],
    context: Context,
  ): Blueprint {
    const [written, part] = unknown[0] ?? [];
    if (written === undefined || !part) {
      const around = Object.keys(keys).find((key) => !keys[key]?.at('do').isEmpty);
      const fix = around
        ? `Put "do" beside "${around}", not under it.`
        : 'Add a key such as "skill", "sequence" or "do".';
      problems.error(datum.place, `This node does not say what to run. ${fix}`);
      return unreadable(datum);
    }
    const known = [...meanings.keys(), ...NAMING_KEYS, 'do'];
    const meant = nearestName(written, known);
    problems.add({
      ...part.keyPlace,
      severity: lenient ? 'warning' : 'error',
      message: `Unknown node "${written}". ${helpWithNode(written, known)}`,
    });
    if (meant && !lenient) return readHead(meant, { ...keys, [meant]: part }, meanings, context);
    return unreadable(part, written);
  }

  function reportMisfits(keys: Record<string, Datum>, [head, ...others]: string[], allowed: readonly string[]): void {
    for (const [key, { keyPlace }] of Object.entries(keys)) {
      const needed = QUALIFIERS[key];
      if (others.includes(key))
        problems.error(keyPlace, `"${key}" and "${head}" are two nodes. Start each with "- " in a list.`);
      else if (head !== undefined && companions.has(key) && !allowed.includes(key))
        problems.error(keyPlace, `"${key}" does not go with "${head}". Remove it, or put it under "with".`);
      else if (typeof needed === 'string' && !keys[needed])
        problems.error(keyPlace, `"${key}" goes with "${needed}". Add that, or remove it.`);
    }
  }

  function helpBeside(
    written: string,
    head: string | undefined,
    keys: Record<string, Datum>,
    allowed: readonly string[],
  ): string {
    const meaning = head && meanings.get(NAMING_KEYS.includes(head) ? String(keys[head]?.value) : head);
    const inputs = meaning && 'inputs' in meaning ? Object.keys(meaning.inputs) : [];
    return inputs.includes(written)
      ? `It is an input: ${NAMING_KEYS.includes(head ?? '') ? 'put it under "with"' : `indent it under "${head}"`}.`
      : helpWithModifier(written, [...allowed, ...modifiers]);
  }

  return { vocabulary, params, shared: params, problems, lenient, within: [], depth: 0, done: new Map(), read };
}

/** What other tools and languages call a node or a decorator, with the way to say it here. */
const OTHER_WORDS = new Map(
  Object.entries({
    selector: 'Did you mean "fallback"?',
    sleep: 'Did you mean "wait"?',
    print: 'Did you mean "log"?',
    steps: 'Did you mean "do"?',
    when: 'Did you mean "if"?',
    inverter: 'Write "invert: true" beside the node.',
    loop: 'Write "repeat: forever" beside the node.',
    forever: 'Write "repeat: forever" beside the node.',
    while: 'Write "guard" beside the node, with "repeat: forever" if it should loop.',
    until: 'Put the node in a "race" with a "wait-until".',
  }),
);

/** Help with a key that stands beside a node. */
function helpWithModifier(written: string, known: readonly string[]): string {
  return OTHER_WORDS.get(fold(written)) ?? helpWithKey(written, known);
}

/** Help with a name that stands for a node. */
function helpWithNode(written: string, known: readonly string[]): string {
  const [, first = '', rest] = /^([^\s:]+)\s+(.+)/.exec(written) ?? [];
  const head = matchName(first, known);
  if (head) return `Put a colon after its name: "${head}: ${rest}".`;
  if (nearestName(written, known) || written.includes(':')) return helpWithKey(written, known);
  return OTHER_WORDS.get(fold(written)) ?? 'Load its file under "use", or see "marsupial list".';
}

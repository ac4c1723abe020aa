import { messageOf, type Place } from '../../../core/files/problem.ts';
import { show, spelled } from '../../../core/values/ports.ts';
import { type Binding, type EvaluationContext, fixedBinding, keyBinding } from '../../binding.ts';
import type { Blueprint } from '../../blueprint.ts';
import { ExpressionError } from '../../expression/tokens.ts';
import type { Source } from '../source.ts';
import type { Documents } from './documents.ts';
import type { PortSyntax } from './nodes/built-in.ts';
import type { Version } from './nodes/catalogue.ts';
import { compileScript, type Script, type ScriptNames } from './script/compile.ts';
import { toTruth } from './script/values.ts';
import type { Vocabulary } from './vocabulary.ts';
import type { Attribute } from './xml.ts';

/** What the reader knows inside one tree. */
export interface Context extends ScriptNames {
  readonly source: Source;
  readonly documents: Documents;
  readonly vocabulary: Vocabulary;
  readonly version: Version;
  /** Whether the file shows its version, or is only taken to be of version 3 because it has no marker. */
  readonly isVersionSure: boolean;
  readonly portKeys: Set<string>;
  /** The tree of that name, for a use of it at `place`, `depth` levels down. Reports why, if there is none. */
  tree(id: string, place: Place, depth: number): Blueprint | undefined;
}

const JSON_START = /^\s*(json:|\{\s*")/;

/** The key that a value points at: `{key}`, `{@key}`, version 3's `${key}`, or the port's own name for `{=}`. */
export function keyIn({ name, value }: Pick<Attribute, 'name' | 'value'>): string | undefined {
  const text = value.trim();
  if (text === '=' || text === '{=}') return name;
  return JSON_START.test(text) ? undefined : /^\$?\{(.+)\}$/s.exec(text)?.[1]?.trim();
}

/** A port's value as the binding of an input. */
export function bind(attribute: Attribute, syntax: PortSyntax | undefined, context: Context): Binding {
  const { value, place } = attribute;
  const key = keyIn(attribute);
  if (syntax === 'test' || syntax === 'effect') return bindScript(attribute, key, syntax, context);
  const name = key ?? value.trim();
  if (syntax === 'watched key') return { ...fixedBinding(name, place), reads: [{ name }] };
  if (syntax === 'written key' && (key === undefined || context.version === 3))
    return { ...fixedBinding(name, place), writes: [name] };

  if (key !== undefined) return keyBinding(key, place);
  if (/^\s*\{[^{}"]*$|^[^{}"]*\}\s*$/.test(value))
    context.source.problems.warn(place, `${show(value)} is taken as text. For a key, write both braces.`);
  return fixedBinding(JSON_START.test(value) ? spelled(value) : value, place);
}

function bindScript(attribute: Attribute, key: string | undefined, use: 'test' | 'effect', context: Context): Binding {
  const { value: text, place } = attribute;
  const running = (scriptIn: (around: EvaluationContext) => Script) => (around: EvaluationContext) => {
    try {
      const result = scriptIn(around).run(around);
      return use === 'effect' || toTruth(result);
    } catch (error) {
      throw new Error(`in the script ${show(text)}: ${messageOf(error)}`, { cause: error });
    }
  };
  // A port, unlike a pre- or postcondition, can point at an entry that holds the script.
  if (key !== undefined && !attribute.name.startsWith('_')) {
    const held = ({ blackboard }: EvaluationContext): Script =>
      compileScript(String(blackboard.get(key) ?? ''), context);
    return { text, place, reads: [{ name: key }], evaluate: running(held) };
  }
  try {
    const script = compileScript(text, context);
    const reads = [...script.reads].map((name) => ({ name }));
    return { text, place, reads, writes: [...script.creates], evaluate: running(() => script) };
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    context.source.problems.error(attribute.placeAt(error.at), `Bad script ${show(text)}. ${error.message}`);
    return { text, place, reads: [], evaluate: () => false };
  }
}

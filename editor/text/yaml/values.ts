import { isAlias, isCollection, isMap, isScalar, isSeq, stringify } from 'yaml';
import { orNothing } from '../../../core/values/plain-data.ts';
import { entriesOf, hasBrackets, isBlank, keysIn, rootOf, spanOf, type YamlNode } from './source.ts';

/** Text as YAML writes it: in quotes only if it would be misread without. */
export const quoted = (text: string): string =>
  text.includes('\n') ? JSON.stringify(text) : stringify(text, { lineWidth: 0 }).trimEnd();

export const isJson = (text: string): boolean => orNothing(() => JSON.parse(text)) !== undefined;

interface FlowStyle {
  readonly isJson?: boolean;
  /** An item of a list needs no braces round a lone pair. */
  readonly isItem?: boolean;
}

/** A node as it is written between brackets. What already can stand there is left as it is. */
export function flowOf(text: string, node: YamlNode, style: FlowStyle = {}): string {
  if (isBlank(node)) return style.isJson || style.isItem ? 'null' : '';
  const { from, to } = spanOf(node);
  const source = text.slice(from, to);
  const isPlain = isScalar(node) && node.type === 'PLAIN' && !/[,[\]{}\n]|:$/.test(source);
  const isQuoted = isScalar(node) && /^["'].*$/.test(source);
  if (style.isJson ? isJson(source) : isPlain || isQuoted || hasBrackets(node) || isAlias(node)) return source;
  if (isScalar(node)) return JSON.stringify(node.value);
  const inner = { ...style, isItem: isSeq(node) };
  const parts = entriesOf(node).map(({ key, value }) =>
    typeof key === 'number' ? flowOf(text, value, inner) : `${flowKey(key, style)}: ${flowOf(text, value, inner)}`,
  );
  if (isSeq(node)) return `[${parts.join(', ')}]`;
  return style.isItem && !style.isJson && parts.length === 1 ? parts.join() : `{ ${parts.join(', ')} }`;
}

export const flowKey = (key: string, { isJson }: FlowStyle): string =>
  isJson || /[,[\]{}]/.test(key) ? JSON.stringify(key) : quoted(key);

/** A value as a form shows it. */
export function shown(text: string, node: YamlNode): string {
  if (isBlank(node)) return '';
  return isScalar(node) ? node.source : flowOf(text, node).replace(/\s*\n\s*/g, ' ');
}

/** The keys of a mapping that a form shows. */
export const keysOfMapping = (value: string): string[] => keysIn(orNothing(() => rootOf(value)));

/**
 * The YAML for what is typed in a form, given the type of its field. It stays text unless it is a number, a truth value,
 * in brackets or quotes, or the items of a list with commas between them.
 */
export function typed(value: string, type: string): string {
  if (value === '') return '';
  if (type === 'text') return quoted(value);
  const node = orNothing(() => rootOf(value));
  const isWhole = node && spanOf(node).to === value.length;
  const isLiteral = isScalar(node) && (typeof node.value !== 'string' || /^["']/.test(value));
  if (isWhole && (isLiteral || hasBrackets(node))) return value;
  const takesMapping = /mapping|by name/.test(type) && isMap(node);
  const takesList = type.startsWith('list') || (/\blist\b/.test(type) && /,\s/.test(value));
  const bracketed = takesList ? `[${value}]` : takesMapping ? `{ ${value} }` : '';
  const isReference = /^\$[^,]*$|^\$\(.*\)$/.test(value);
  return !isReference && isCollection(orNothing(() => rootOf(bracketed))) ? bracketed : quoted(value);
}

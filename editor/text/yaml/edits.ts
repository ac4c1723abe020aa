// Each edit changes only the bytes of one entry. A fragment is YAML that stands alone, perhaps with comments.
import { isCollection, isMap, isNode, visit } from 'yaml';
import { orNothing } from '../../../core/values/plain-data.ts';
import {
  columnOf,
  dedented,
  indentAt,
  indented,
  lineEnd,
  lineStart,
  ONLY_AS_TEXT,
  Refusal,
  type Span,
  spanAt,
  splice,
  startOfComments,
  startsLine,
  without,
} from '../lines.ts';
import type { Taken } from '../outline.ts';
import {
  commentsIn,
  type Entry,
  entriesOf,
  entryAt,
  hasBrackets,
  isBlank,
  isFlow,
  nodeAt,
  type Path,
  parse,
  rootOf,
  spanOf,
  type YamlNode,
} from './source.ts';
import { flowKey, flowOf, isJson, quoted } from './values.ts';

const COMMENT_LINE = /^\s*#/;
const spaces = (count: number): string => ' '.repeat(count);

/** Comments that the change would lose, and that are not `carried` elsewhere, get lines of their own above it. */
function replace(text: string, span: Span, inserted: string, { fragment = '', carried = '' } = {}): string {
  const next = splice(text, span, inserted);
  const lost = without([text, fragment].flatMap(commentsIn), [next, carried].flatMap(commentsIn));
  const lines = lost.map((comment) => `${indentAt(text, span.from)}${comment}\n`).join('');
  const result = splice(next, spanAt(lineStart(text, span.from)), lines);
  const document = parse(result);
  if (document.errors.length > 0) throw new Refusal(ONLY_AS_TEXT);
  if (orNothing(() => document.toJS({ maxAliasCount: -1 })) === undefined)
    throw new Refusal('An alias would then come before its anchor. Edit its text.');
  return result;
}

function refuseAnchors(node: YamlNode): void {
  visit(node ?? null, (_, part) => {
    if (isNode(part) && 'anchor' in part && part.anchor)
      throw new Refusal(`Other parts of the file may repeat this one, as "*${part.anchor}". Edit its text.`);
  });
}

/** Replaces the value at a path that exists. */
export function put(text: string, path: Path, fragment: string, carried = ''): string {
  const [node, entry, isInFlow] = [nodeAt(text, path), entryAt(text, path), isFlow(nodeAt(text, path.slice(0, -1)))];
  refuseAnchors(node);
  const given = rootOf(fragment);
  const change = (span: Span, inserted: string): string => replace(text, span, inserted, { fragment, carried });
  if (!entry) return isBlank(node) ? appended(text, fragment) : change(spanOf(node), fragment);

  const { key, from, to, keyEnd, signEnd } = entry;
  const [isItem, start] = [typeof key === 'number', spanOf(node).from];
  if (isInFlow) {
    const style = { isJson: isJson(text), isItem };
    const value = indented(flowOf(fragment, given, style), indentAt(text, from) + (style.isJson ? '' : '  '));
    if (!isBlank(node) || isItem) return change({ from: start, to }, value);
    // A blank value has left a space of its own.
    return change({ from: keyEnd, to: /^ [ ,\]]/.test(text.slice(to, to + 2)) ? to + 1 : to }, `: ${value}`);
  }
  if (isBlank(given)) return change({ from: signEnd ?? to, to }, '');

  const isLineFree = text.slice(to, lineEnd(text, to)).trim() === '';
  const body = fragment.slice(spanOf(given).from, isLineFree ? undefined : spanOf(given).to).trimEnd();
  const isBlock = isCollection(given) && !isFlow(given);
  const hasOwnLine = !isBlank(node) && startsLine(text, start);
  const column = Math.max(columnOf(text, from) + 2, hasOwnLine ? columnOf(text, start) : 0);
  const value = indented(body, spaces(column));
  if (hasOwnLine && (isBlock || text.slice(signEnd, start).includes('#')))
    return change({ from: lineStart(text, start), to }, spaces(column) + value);
  if (!isBlock || isItem) return change({ from: signEnd ?? to, to }, ` ${value}`);
  // A comment beside the key stays there.
  const end = lineEnd(text, to);
  return change({ from: signEnd ?? to, to: end }, `${text.slice(to, end).trimEnd()}\n${spaces(column)}${value}`);
}

const appended = (text: string, fragment: string): string => `${text}${/(^|\n)$/.test(text) ? '' : '\n'}${fragment}\n`;

/** Adds an item to a list, if `key` is a number, or else a pair to a mapping. `index` places the pair. */
export function insert(text: string, path: Path, key: string | number, fragment: string, index?: number): string {
  const collection = nodeAt(text, path);
  const entries = entriesOf(collection);
  const isItem = typeof key === 'number';
  const fill = (made: string): string => put(made, [...path, key], fragment);
  if (!isBlank(collection) && (!isCollection(collection) || isMap(collection) === isItem))
    throw new Refusal(`"${path.at(-1)}" is no ${isItem ? 'list' : 'mapping'} here, so nothing can be added to it.`);
  const blockEntry = isItem ? '- 0' : `${quoted(key)}: 0`;
  const [first] = entries;
  if (!first) return fill(put(text, path, blockEntry));

  const previous = entries[(isItem ? key : (index ?? entries.length)) - 1];
  const { from } = previous ?? first;
  const indent = spaces(columnOf(text, from));
  const add = (offset: number, inserted: string): string => fill(replace(text, spanAt(offset), inserted));
  if (!isFlow(collection)) {
    if (previous) return add(lineEnd(text, previous.to), `\n${indent}${blockEntry}`);
    if (startsLine(text, from)) return add(startOfComments(text, from, COMMENT_LINE), `${indent}${blockEntry}\n`);
    return add(from, `${blockEntry}\n${indent}`);
  }
  if (!hasBrackets(collection))
    return insert(replace(text, first, `{ ${text.slice(first.from, first.to)} }`), path, key, fragment, index);
  const flowEntry = isItem ? '0' : `${flowKey(key, { isJson: isJson(text) })}: 0`;
  const comma = startsLine(text, from) ? `,\n${indentAt(text, from)}` : ', ';
  if (!previous) return add(from, flowEntry + comma);
  // A colon that ends a key needs a space after it.
  return add(previous.to, (text[previous.to - 1] === ':' ? ' ' : '') + comma + flowEntry);
}

/** Gives a key a value, and makes the mappings that lead to it. `index` places the first key that is new. */
export function set(text: string, path: Path, fragment: string, index?: number): string {
  if (path.length === 0 || entryAt(text, path)) return put(text, path, fragment);
  const outer = path.slice(0, -1);
  const hasOuter = outer.length === 0 || entryAt(text, outer);
  return insert(
    hasOuter ? text : set(text, outer, '', index),
    outer,
    path.at(-1) ?? '',
    fragment,
    hasOuter ? index : 0,
  );
}

/** For a name in which letter case and hyphens count, such as an event's: one that is only alike is left alone. */
export function setExactly(text: string, path: Path, fragment: string): string {
  const [key = '', alike] = [path.at(-1), entryAt(text, path)];
  return alike && alike.key !== key ? insert(text, path.slice(0, -1), key, fragment) : set(text, path, fragment);
}

/** Removes an entry, if it is there, and leaves its comments. */
export function remove(text: string, path: Path): string {
  const [collection, entry] = [nodeAt(text, path.slice(0, -1)), entryAt(text, path)];
  if (!entry) return text;
  refuseAnchors(entry.value);
  const entries = entriesOf(collection);
  const [previous, next] = [-1, 1].map((step) => entries[entries.indexOf(entry) + step]);
  if (!previous && !next) return put(text, path.slice(0, -1), isMap(collection) ? '{}' : '[]');
  if (!isFlow(collection) && startsLine(text, entry.from))
    return replace(text, { from: lineStart(text, entry.from), to: lineEnd(text, entry.to) + 1 }, '');
  return replace(text, next ? { from: entry.from, to: next.from } : { from: (previous as Entry).to, to: entry.to }, '');
}

/** Takes out the value at a path with the comment beside it and, if it `isMoving`, those above it. */
export function take(text: string, path: Path, standIn: string, isMoving: boolean): Taken {
  const [node, entry] = [nodeAt(text, path), entryAt(text, path)];
  const { from, to } = isBlank(node) ? spanAt(entry?.to ?? 0) : spanOf(node);
  const isInBlock = entry !== undefined && !isFlow(nodeAt(text, path.slice(0, -1)));
  const columns = isCollection(node) && !isFlow(node) ? columnOf(text, from) : indentAt(text, from).length;
  const beside = { from: to, to: isInBlock ? lineEnd(text, to) : to };
  const top = lineStart(text, entry?.from ?? 0);
  const hasAbove = isInBlock && isMoving && startsLine(text, entry.from);
  const above = { from: hasAbove ? startOfComments(text, top, COMMENT_LINE) : top, to: top };
  const fragment = text.slice(above.from, top).replace(/^\s+/gm, '') + dedented(text.slice(from, beside.to), columns);
  return { text: put(splice(splice(text, beside), above), path, standIn, fragment), fragment };
}

/** Takes out a whole entry with its comments. */
export function cut(text: string, path: Path): Taken {
  const taken = take(text, path, '0', true);
  return { ...taken, text: remove(taken.text, path) };
}

export function renameKey(text: string, path: Path, name: string): string {
  const { from, keyEnd } = entryAt(text, path) as Entry;
  return replace(text, { from, to: keyEnd }, flowKey(name, { isJson: isJson(text) }));
}

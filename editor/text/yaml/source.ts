import { type CST, type Document, isCollection, isMap, isScalar, Lexer, type ParsedNode, parseDocument } from 'yaml';
import { fold } from '../../../core/values/names.ts';
import type { Span } from '../lines.ts';

export type Path = readonly (string | number)[];
export type YamlNode = ParsedNode | null | undefined;

/** A pair of a mapping or an item of a list. It spans from its key or dash to the end of its value. */
export interface Entry extends Span {
  readonly key: string | number;
  /** Its key, as all spellings of that have it. */
  readonly folded: string;
  readonly keyEnd: number;
  /** Just past its colon or dash, if it has one. */
  readonly signEnd: number | undefined;
  readonly value: YamlNode;
}

let last: { readonly text: string; readonly document: Document.Parsed } | undefined;

/** An edit reads one text many times, so the last one is kept. */
export function parse(text: string): Document.Parsed {
  if (last?.text === text) return last.document;
  // As `check` does, take no-break spaces for indentation.
  const source = text.replace(/^[ \u00a0-]+|:\u00a0/gm, (blank) => blank.replaceAll('\u00a0', ' '));
  last = { text, document: parseDocument(source, { keepSourceTokens: true, uniqueKeys: false, prettyErrors: false }) };
  return last.document;
}

/** Throws if the text is not valid YAML. */
export function rootOf(text: string): YamlNode {
  const { contents, errors } = parse(text);
  if (errors[0]) throw errors[0];
  return contents;
}

export const isBlank = (node: YamlNode): boolean => !node || (isScalar(node) && node.value === null);

/** A value that is left out has a place, which may lie past a comment. */
const isLeftOut = (node: YamlNode): boolean => !node || (isScalar(node) && node.value === null && !node.source);

/** Whether it stands between brackets. A lone pair in a list has none of its own: `[wait: 1 s]`. */
export const isFlow = (node: YamlNode): boolean => isCollection(node) && node.flow === true;

export const hasBrackets = (node: YamlNode): boolean => node?.srcToken?.type === 'flow-collection';

const known = new WeakMap<object, Entry[]>();

export function entriesOf(node: YamlNode): Entry[] {
  if (!isCollection(node)) return [];
  const entries = known.get(node) ?? (isMap(node) ? pairsOf(node) : itemsOf(node));
  known.set(node, entries);
  return entries;
}

const signIn = (tokens: readonly CST.SourceToken[] | undefined, type: string): number | undefined =>
  tokens?.find((token) => token.type === type)?.offset;

function pairsOf(map: Extract<ParsedNode, { items: { key: unknown }[] }>): Entry[] {
  return map.items.map(({ key, value, srcToken }) => {
    const colon = signIn(srcToken?.sep, 'map-value-ind');
    const [from, keyEnd] = key.range;
    const signEnd = colon === undefined ? undefined : colon + 1;
    const to = isLeftOut(value) ? (signEnd ?? keyEnd) : spanOf(value).to;
    const written = isScalar(key) ? key.source : String(key);
    return { key: written, folded: fold(written), keyEnd, signEnd, value, from, to };
  });
}

function itemsOf(list: Extract<ParsedNode, { items: ParsedNode[] }>): Entry[] {
  const token = list.srcToken;
  const dashes =
    token?.type === 'block-seq' ? token.items.flatMap(({ start }) => signIn(start, 'seq-item-ind') ?? []) : [];
  return list.items.map((value, key) => {
    const dash = dashes[key];
    const [from, signEnd] = dash === undefined ? [value.range[0]] : [dash, dash + 1];
    const to = isLeftOut(value) ? (signEnd ?? from) : spanOf(value).to;
    return { key, folded: String(key), keyEnd: from, signEnd, value, from, to };
  });
}

/** Without the comments and the line end that follow it. */
export function spanOf(node: YamlNode): Span {
  const [from = 0, end = 0] = node?.range ?? [];
  const token = node?.srcToken;
  if (token?.type === 'block-scalar') return { from, to: end - token.source.length + token.source.trimEnd().length };
  return { from, to: (hasBrackets(node) ? undefined : entriesOf(node).at(-1)?.to) ?? end };
}

/** A key may be spelt in any way that `check` accepts. */
export function entryIn(node: YamlNode, key: string | number): Entry | undefined {
  const entries = entriesOf(node);
  if (typeof key === 'number') return entries[key];
  const folded = fold(key);
  return entries.find((entry) => entry.key === key) ?? entries.find((entry) => entry.folded === folded);
}

export const within = (node: YamlNode, path: Path): YamlNode =>
  path.reduce<YamlNode>((outer, key) => entryIn(outer, key)?.value, node);

export const nodeAt = (text: string, path: Path): YamlNode => within(rootOf(text), path);

export const entryAt = (text: string, path: Path): Entry | undefined =>
  entryIn(nodeAt(text, path.slice(0, -1)), path.at(-1) ?? -1);

export const keysIn = (node: YamlNode): string[] => (isMap(node) ? entriesOf(node).map(({ key }) => String(key)) : []);

/** The path of the innermost entry that holds an offset. */
export function pathAt(node: YamlNode, offset: number): Path {
  const entry = entriesOf(node).find(({ from, to }) => from <= offset && offset <= to);
  return entry ? [entry.key, ...pathAt(entry.value, offset)] : [];
}

/** The lexer gives this before each plain or block scalar, whose text may start with `#`. */
const SCALAR_FOLLOWS = '\x1f';

export function commentsIn(text: string): string[] {
  if (!text.includes('#')) return [];
  const tokens = [...new Lexer().lex(text)];
  return tokens.filter((token, index) => token.startsWith('#') && tokens[index - 1] !== SCALAR_FOLLOWS);
}

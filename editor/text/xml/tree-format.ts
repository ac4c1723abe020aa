import { versionOf } from '../../../trees/formats/btcpp/version.ts';
import { type Element, nameIn, readXml } from '../../../trees/formats/btcpp/xml.ts';
import {
  dedented,
  indentAt,
  indented,
  lineEnd,
  lineStart,
  Refusal,
  spanAt,
  splice,
  startOfComments,
  startsLine,
  without,
} from '../lines.ts';
import { type OutlineNode, type Taken, type TreeFormat, treeOf, type Where } from '../outline.ts';
import { type Port, typeFinder, type Vocabulary } from '../vocabulary.ts';

interface XmlTreeNode extends OutlineNode {
  /** For a blank, the element that lacks a child. */
  readonly element: Element;
}

/** Tags whose `ID` is the node's type. */
const NAMING_TAGS = ['Action', 'Condition', 'Control', 'Decorator', 'SubTree', 'SubTreePlus'];
const COMMENT_LINE = /^\s*<!--.*-->\s*$/;
const XML_NAME = /^[\p{L}_][\p{L}\p{N}_.-]*$/u;

const commentsIn = (text: string): string[] => text.match(/<!--.*?-->/gs) ?? [];
const escaped = (value: string): string => value.replace(/[&<"'\n]/g, (sign) => ENTITIES[sign] as string);
const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '"': '&quot;',
  "'": '&apos;',
  '\n': '&#10;',
};

const treesIn = (text: string): Element[] => readXml(text, '').children.filter(({ tag }) => tag === 'BehaviorTree');

/** BehaviorTree.CPP's trees. */
export function xmlFormat(vocabulary: Vocabulary): TreeFormat<XmlTreeNode> {
  const typeOf = typeFinder(vocabulary);

  function read(element: Element): XmlTreeNode {
    const { tag, attributes, span } = element;
    const id = NAMING_TAGS.includes(tag) ? nameIn(element, 'ID') : undefined;
    const guessed = tag === 'Decorator' ? 'decorator' : element.children.length > 0 ? 'control' : 'leaf';
    const kind = tag.startsWith('SubTree') ? 'leaf' : (typeOf(id ?? tag)?.kind ?? guessed);
    const ports = [...attributes.values()].flatMap(({ name, value }) => (id && name === 'ID' ? [] : [[name, value]]));
    return {
      ...{ type: id ?? tag, kind, element, spans: [span], ports: Object.fromEntries(ports) },
      takes: kind === 'control' ? 'list' : undefined,
      children: kind === 'decorator' ? childrenOrBlank(element) : element.children.map(read),
    };
  }

  const childrenOrBlank = (element: Element): XmlTreeNode[] =>
    element.children.length > 0
      ? element.children.map(read)
      : [{ type: '', kind: 'blank', element, spans: [spanAt(element.span.to)], ports: {}, children: [] }];

  function write(type: string, child?: string): string {
    if (typeOf(type)?.group === 'Subtrees') return `<SubTree ID="${escaped(type)}"/>`;
    const tag = XML_NAME.test(type) ? type : 'Action';
    const start = tag === type ? tag : `${tag} ID="${escaped(type)}"`;
    return child === undefined ? `<${start}/>` : `<${start}>\n\t${indented(child, '\t')}\n</${tag}>`;
  }

  function insert(text: string, node: XmlTreeNode, where: Where, fragment: string): string {
    const { element, parent } = node;
    if (where === 'into') return appendChild(text, element, fragment);
    if (parent) return insertBeside(text, element, where, fragment);
    const own = sourceOf(text, element);
    return put(text, node, write('Sequence', where === 'before' ? `${fragment}\n${own}` : `${own}\n${fragment}`));
  }

  return {
    outline: (text) =>
      treesIn(text).map((tree) => treeOf(nameIn(tree, 'ID') ?? 'main', childrenOrBlank(tree)[0] as XmlTreeNode)),
    ...{ typeOf, write, insert, take, put, remove, setPort, define },
    decorate: (text, node, type) => put(text, node, write(type, sourceOf(text, node.element))),
    undecorate: (text, node) => put(text, node, node.children.map(({ element }) => sourceOf(text, element)).join('\n')),
  };
}

/** One step of the file's own indentation. */
const stepOf = (text: string): string => /^[^\S\n]+(?=<)/m.exec(text)?.[0] ?? '  ';

/** In a fragment, a tab stands for one step of indentation. */
const laidOut = (text: string, fragment: string, indent: string): string =>
  indented(
    fragment.replace(/^\t+/gm, (tabs) => stepOf(text).repeat(tabs.length)),
    indent,
  );

const sourceOf = (text: string, { span }: Element): string =>
  dedented(text.slice(span.from, span.to), indentAt(text, span.from).length);

function put(text: string, { element, kind }: XmlTreeNode, fragment: string): string {
  if (kind === 'blank') return appendChild(text, element, fragment);
  const lost = without(commentsIn(sourceOf(text, element)).map(squeezed), commentsIn(fragment).map(squeezed));
  const kept = commentsIn(sourceOf(text, element)).filter((comment) => lost.includes(squeezed(comment)));
  return splice(text, element.span, laidOut(text, [...kept, fragment].join('\n'), indentAt(text, element.span.from)));
}

/** A comment of several lines is the same one at any indentation. */
const squeezed = (comment: string): string => comment.replace(/\s+/g, ' ');

function take(text: string, { element }: XmlTreeNode, standIn: string, isMoving: boolean): Taken {
  const { from, to } = element.span;
  const top = isMoving && startsLine(text, from) ? startOfComments(text, from, COMMENT_LINE) : from;
  const span = { from: Math.min(from, top + indentAt(text, top).length), to };
  return { text: splice(text, span, standIn), fragment: sourceOf(text, { ...element, span }) };
}

function insertBeside(text: string, { span }: Element, where: Where, fragment: string): string {
  const indent = indentAt(text, span.from);
  const made = laidOut(text, fragment, indent);
  if (!startsLine(text, span.from)) return splice(text, spanAt(where === 'before' ? span.from : span.to), made);
  if (where === 'before')
    return splice(text, spanAt(startOfComments(text, span.from, COMMENT_LINE)), `${indent}${made}\n`);
  const end = lineEnd(text, span.to);
  const isLast = /^\s*(<!--((?!-->).)*-->\s*)?$/.test(text.slice(span.to, end));
  return splice(text, spanAt(isLast ? end : span.to), `\n${indent}${made}`);
}

function appendChild(text: string, { tag, span, children }: Element, fragment: string): string {
  const last = children.at(-1);
  if (last) return insertBeside(text, last, 'after', fragment);
  const indent = indentAt(text, span.from);
  const child = `${laidOut(text, `\n\t${indented(fragment, '\t')}`, indent)}\n${indent}`;
  const source = text.slice(span.from, span.to);
  const opened = source.endsWith('/>') ? source.replace(/\s*\/>$/, () => `></${tag}>`) : source;
  return splice(
    text,
    span,
    opened.replace(/\s*(?=<\/[^<]*$)/, () => child),
  );
}

function remove(text: string, { element }: XmlTreeNode): string {
  const { from, to } = element.span;
  const comments = commentsIn(sourceOf(text, element));
  if (comments.length > 0) return splice(text, element.span, indented(comments.join('\n'), indentAt(text, from)));
  const hasOwnLines = startsLine(text, from) && text.slice(to, lineEnd(text, to)).trim() === '';
  return splice(text, hasOwnLines ? { from: lineStart(text, from), to: lineEnd(text, to) + 1 } : element.span);
}

function setPort(text: string, { element }: XmlTreeNode, { name, role }: Port, typed: string): string {
  if (!XML_NAME.test(name)) throw new Refusal(`"${name}" cannot be the name of a port. Use letters, digits and "_".`);
  const value = escaped(role === 'output' && /^[^{]/.test(typed) ? `{${typed}}` : typed);
  const span = element.attributes.get(name)?.span;
  if (span && value === '') return splice(text, { ...span, from: text.slice(0, span.from).trimEnd().length });
  const quote = span ? (text[span.to - 1] as string) : '"';
  const written = quote === '"' ? value.replaceAll('&apos;', "'") : value;
  if (span) return splice(text, { from: text.indexOf(quote, span.from) + 1, to: span.to - 1 }, written);
  const end = [...element.attributes.values()].at(-1)?.span.to ?? element.span.from + 1 + element.tag.length;
  return value === '' ? text : splice(text, spanAt(end), ` ${name}="${written}"`);
}

/** The subtree shares its caller's blackboard, so the branch goes on working. */
function define(text: string, name: string, body: string, { element }: XmlTreeNode): Taken {
  const [root, trees] = [readXml(text, ''), treesIn(text)];
  const caller = trees.findLast(({ span }) => span.from < element.span.from) as Element;
  const tree = `<BehaviorTree ID="${escaped(name)}">\n\t${indented(body, '\t')}\n</BehaviorTree>`;
  const attribute = (within: string, on: Element, key: string, value: string): string =>
    nameIn(on, key) ? within : setPort(within, { element: on } as XmlTreeNode, { name: key } as Port, value);
  let defined = insertBeside(text, caller, 'after', tree);
  // With a second tree, the file has to say which one is run.
  const main = nameIn(caller, 'ID') ?? 'main';
  if (trees.length === 1)
    defined = attribute(attribute(defined, caller, 'ID', main), root, 'main_tree_to_execute', main);
  const isVersion4 = versionOf(readXml(defined, '')) === 4;
  const [, own] = /[{"\s;](_\w+)\s*(}|:=)/.exec(body) ?? [];
  if (own && isVersion4) throw new Refusal(`A subtree shares no key that starts with "_". Rename "${own}" first.`);
  const sharing = isVersion4 ? '_autoremap' : '__shared_blackboard';
  return { text: defined, fragment: `<SubTree ID="${escaped(name)}" ${sharing}="true"/>` };
}

import { parseXml, XmlElement, XmlError, XmlText } from '@rgrove/parse-xml';
import { InputError, type Place } from '../../../core/files/problem.ts';
import { MOST_NODES, tooLarge } from '../../blueprint.ts';

/** Offsets in the text. */
interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Attribute {
  readonly name: string;
  readonly value: string;
  readonly place: Place;
  readonly span: Span;
  /** Where a character of the value stands in the file. */
  placeAt(index: number): Place;
}

export interface Element {
  readonly tag: string;
  readonly place: Place;
  readonly span: Span;
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly children: readonly Element[];
  /** Where the first text between its tags begins, if there is any. */
  readonly textPlace: Place | undefined;
}

type Locate = (offset: number) => Place;

/** BehaviorTree.CPP's own limit of 256 nodes, below `root` and `BehaviorTree`. */
const DEEPEST_ELEMENT = 258;
const MOST_TREES = 5000;

// Unicode keeps these two for a program's own use. Each stands in for one character, so that no offset moves.
const [AMPERSAND, LESS_THAN] = ['\uFDD0', '\uFDD1'];
const BARE_AMPERSAND = /&(?!(?:lt|gt|amp|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});)/g;
const MARKUP =
  /<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<[^<>"']*(?:(?:"[^"]*"|'[^']*')[^<>"']*){0,9999}>?/gs;
const ATTRIBUTE = /\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/y;
const CHARACTER = /&[^;]+;|./gs;

const FIXES: readonly [RegExp, string][] = [
  [/^Missing end tag/, 'Close it, or end its start tag with "/>".'],
  [/^Duplicate attribute/, 'Remove one.'],
  [/^Attribute value expected/, 'Write name="value", in straight quotes.'],
  [/^Unclosed (start tag|attribute)/, 'Check the quotes, the spaces between attributes and the ">".'],
  [/^Root element/, 'Start the file with <root BTCPP_format="4">.'],
  [/^Extra content/, 'Put everything inside one <root>.'],
];

/** Reads XML as laxly as BehaviorTree.CPP does: with bare `&` and `<` in values, and `--` in comments. */
export function readXml(text: string, file: string): Element {
  const locate = locator(text, file);
  const strict = madeStrict(text, locate);
  try {
    return toElement(parseXml(strict, { includeOffsets: true }).root as XmlElement, strict, locate);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const cause = error.message.replace(/ \(line \d+, column.*/s, '');
    const fix = FIXES.find(([pattern]) => pattern.test(cause))?.[1] ?? 'Check the XML here.';
    // The parser counts code points.
    const offset = [...strict.slice(0, 2 * error.pos)].slice(0, error.pos).join('').length;
    throw InputError.at(locate(offset), `${cause}. ${fix}`);
  }
}

/** Text of the same length that a strict parser accepts. The limits come here, since that parser is recursive. */
function madeStrict(text: string, locate: Locate): string {
  let [depth, count, trees] = [0, 0, 0];
  return text.replace(BARE_AMPERSAND, AMPERSAND).replace(MARKUP, (markup, offset: number) => {
    const refuse = (message: string): InputError => InputError.at(locate(offset), message);
    if (markup.startsWith('<!--') && !markup.endsWith('-->')) throw refuse('The comment never ends. Add "-->".');
    if (markup.startsWith('<!--') || (markup.startsWith('<?') && markup.endsWith('?>')))
      return ' '.repeat(markup.length);
    if (markup.startsWith('<!ENTITY')) throw refuse('A tree may not declare entities. Write their text out.');
    if (markup.startsWith('<!')) return markup;
    if (markup.startsWith('<BehaviorTree') && ++trees > MOST_TREES)
      throw refuse(`A file may hold at most ${MOST_TREES} trees. Split it.`);
    if (markup.startsWith('</')) depth = Math.max(0, depth - 1);
    else if (++count > MOST_NODES) throw tooLarge(locate(offset));
    else if (depth >= DEEPEST_ELEMENT)
      throw refuse(`The tree nests more than ${DEEPEST_ELEMENT - 2} levels deep. Flatten it.`);
    else if (!markup.endsWith('/>')) depth += 1;
    return markup.includes('<', 1) ? `<${markup.slice(1).replaceAll('<', LESS_THAN)}` : markup;
  });
}

function toElement(element: XmlElement, text: string, locate: Locate): Element {
  const attributes = new Map<string, Attribute>();
  ATTRIBUTE.lastIndex = element.start + 1 + element.name.length;
  for (const [name, masked] of Object.entries(element.attributes)) {
    const [whole = '', , quoted = ''] = ATTRIBUTE.exec(text) ?? [];
    const end = ATTRIBUTE.lastIndex;
    const placeAt = (index: number): Place => {
      const before = (quoted.slice(1).match(CHARACTER) ?? []).slice(0, index).join('');
      return locate(end - quoted.length + 1 + before.length);
    };
    const value = masked.replaceAll(AMPERSAND, '&').replaceAll(LESS_THAN, '<');
    const span = { from: end - whole.trimStart().length, to: end };
    attributes.set(name, { name, value, place: locate(span.from), span, placeAt });
  }
  const words = element.children.find((child) => child instanceof XmlText && /\S/.test(child.text));
  return {
    tag: element.name,
    place: locate(element.start),
    span: { from: element.start, to: element.end },
    attributes,
    children: element.children.flatMap((child) => (child instanceof XmlElement ? toElement(child, text, locate) : [])),
    textPlace: words && locate(words.start + text.slice(words.start, words.end).search(/\S/)),
  };
}

function locator(text: string, file: string): Locate {
  const starts = [0];
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return (offset) => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((starts[middle] as number) <= offset) low = middle;
      else high = middle;
    }
    return { file, line: low + 1, column: offset - (starts[low] as number) + 1 };
  };
}

/** The value of an attribute that names something. A blank one counts as absent. */
export const nameIn = ({ attributes }: Element, attribute: string): string | undefined =>
  attributes.get(attribute)?.value.trim() || undefined;

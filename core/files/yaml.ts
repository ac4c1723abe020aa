import {
  Composer,
  type CST,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  LineCounter,
  type ParsedNode,
  Parser,
  type YAMLMap,
} from 'yaml';
import { Datum } from './datum.ts';
import { InputError, type Place, Problems, startOf } from './problem.ts';
import { tidyText } from './text-file.ts';

/** Mappings and lists within each other. A node of a tree takes about two. */
const DEEPEST_YAML = 400;
/** How many values a file's aliases may stand for, in all. */
const MOST_ALIASED_VALUES = 200_000;

const FIXES: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_INDENT: 'Check the indentation, and that each bracket is closed.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put text that holds ": " in quotes.',
  MULTILINE_IMPLICIT_KEY: 'Check that each key is followed by a colon and a space.',
  TAG_RESOLVE_FAILED: 'Put text that starts with "!" in quotes, or write "not".',
  MISSING_CHAR: 'Check the indentation, the colons and the brackets.',
};

/** Reads YAML, and so JSON too, with the place of every value. Throws an `InputError` if it cannot be read. */
export function parseYaml(text: string, file: string): Datum {
  // Text pasted from a web page or a word processor is often indented with no-break spaces.
  const source = tidyText(text).replace(/^[ \u00a0-]+|:\u00a0/gm, (blank) => blank.replaceAll('\u00a0', ' '));
  const lines = new LineCounter();
  const placeAt = (offset: number): Place => {
    const { line, col } = lines.linePos(offset);
    return { file, line, column: col };
  };
  const composer = new Composer({ uniqueKeys: false, schema: 'core', merge: false, resolveKnownTags: false });
  const all = [...composer.compose(tokensOf(source, lines, placeAt), true, source.length)];
  const [document, second] = all.filter(({ contents }) => contents && !(isScalar(contents) && contents.value === null));

  const [error] = all.flatMap(({ errors, warnings }) => [...errors, ...warnings.filter(({ code }) => code in FIXES)]);
  if (error) {
    const stray = /^([ \t]*)(\/\/|\/\*|```)/m.exec(source);
    if (stray) {
      const place = placeAt(stray.index + (stray[1]?.length ?? 0));
      throw InputError.at(place, `"${stray[2]}" is neither YAML nor JSON. Remove it, or start a comment with "#".`);
    }
    const fix = FIXES[error.code] ?? 'Put text with special characters in quotes.';
    throw InputError.at(placeAt(error.pos[0]), `This is not valid YAML: ${error.message.replace(/\.$/, '')}. ${fix}`);
  }
  if (second) throw InputError.at(placeAt(second.range[0]), 'A second document starts here. Keep one in a file.');
  return document ? locate(document.contents, source, placeAt) : new Datum(null, startOf(file));
}

/** The parser is fed token by token, so that a file that nests too deep is refused before it has cost anything. */
function* tokensOf(source: string, lines: LineCounter, placeAt: (offset: number) => Place): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(source)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > DEEPEST_YAML) throw tooDeep(placeAt(parser.offset));
  }
  yield* parser.end();
}

const tooDeep = (place: Place): InputError =>
  InputError.at(place, `The file nests more than ${DEEPEST_YAML} levels deep. Flatten it.`);

function locate(root: ParsedNode | null, source: string, placeAt: (offset: number) => Place): Datum {
  const problems = new Problems();
  const anchors = new Map<string, { datum: Datum; size: number; height: number }>();
  const count = { values: 0, aliased: 0, deepest: 0 };

  function convert(node: ParsedNode | null, near: Place, depth: number): Datum {
    if (!node) return new Datum(null, near);
    const place = isScalar(node) && node.source === '' && node.value === null ? near : placeAt(node.range[0]);
    if (isAlias(node)) return follow(node.source, place, depth);
    const before = { ...count };
    Object.assign(count, { values: count.values + 1, deepest: depth });
    if (isScalar(node)) refuseDecimalComma(node, place);
    const datum = isScalar(node)
      ? new Datum(node.value, place)
      : Datum.of(
          isMap(node) ? pairs(node, place, depth) : node.items.map((item) => convert(item, place, depth + 1)),
          place,
        );
    if (node.anchor)
      anchors.set(node.anchor, { datum, size: count.values - before.values, height: count.deepest - depth });
    count.deepest = Math.max(count.deepest, before.deepest);
    return datum;
  }

  function follow(name: string, place: Place, depth: number): Datum {
    const anchor = anchors.get(name);
    if (!anchor) throw InputError.at(place, `No finished anchor "&${name}" comes before this alias. Check its name.`);
    count.values += anchor.size;
    count.aliased += anchor.size;
    count.deepest = Math.max(count.deepest, depth + anchor.height);
    if (count.deepest > DEEPEST_YAML) throw tooDeep(place);
    if (count.aliased <= MOST_ALIASED_VALUES) return anchor.datum;
    throw InputError.at(
      place,
      `The file's aliases stand for over ${MOST_ALIASED_VALUES} values. Use subtrees instead.`,
    );
  }

  function pairs(map: YAMLMap.Parsed, near: Place, depth: number): Map<string, Datum> {
    const parts = new Map<string, Datum>();
    const merged: [string, Datum][] = [];
    for (const pair of map.items) {
      const { place, value } = convert(pair.key, near, depth + 1);
      const key = isScalar(pair.key) ? pair.key.source : String(value);
      const part = convert(pair.value, place, depth + 1);
      if (typeof value === 'object' && value)
        problems.error(place, 'A key must be text. Put text with brackets in quotes.');
      else if (key === '<<') merged.push(...[part, ...part.items()].flatMap((from) => from.entries()));
      else if (parts.has(key))
        problems.error(place, `"${key}" is given twice. Remove one, or start a new item with "- ".`);
      else parts.set(key, part.underKeyAt(place));
    }
    for (const [key, part] of merged) if (!parts.has(key)) parts.set(key, part);
    return parts;
  }

  /** Between brackets, YAML reads `0,5 m` as two values. */
  function refuseDecimalComma({ range: [start, end] }: ParsedNode, place: Place): void {
    const whole = source.slice(start, end);
    const fraction =
      source[end] === ',' && /^,(\d+ *[\p{L}°%][^,\]}:\n]*)[,\]}\n]/u.exec(source.slice(end, end + 40))?.[1];
    if (!fraction || !/(^|[ (])[+-]?\d+$/.test(whole)) return;
    const written = `${whole},${fraction.trim()}`;
    problems.error(
      place,
      `Between brackets, the comma in "${written}" parts two values. Write ${written.replace(/,(?!.*,)/, '.')}.`,
    );
  }

  const datum = convert(root, placeAt(0), 1);
  problems.throwIfErrors();
  return datum;
}

type Scalar = string | number | boolean;

/**
 * The children of an element. A key is a tag, or `@` and an attribute's name, or `#` for the text. A list of numbers is
 * a vector, any other list repeats the tag, and `undefined` leaves it out.
 */
export interface Xml {
  readonly [key: string]: Scalar | undefined | Xml | readonly number[] | readonly Xml[];
}

export const toXml = (root: Xml): string => `<?xml version="1.0"?>\n${linesOf(root).join('\n')}\n`;

const linesOf = (children: Xml): string[] =>
  Object.entries(children).flatMap(([tag, value]) => {
    if (value === undefined || /^[@#]/.test(tag)) return [];
    if (isText(value)) return element(tag, { '#': value });
    return [value].flat().flatMap((one) => element(tag, one as Xml));
  });

function element(tag: string, content: Xml): string[] {
  const attributes = Object.entries(content).flatMap(([key, value]) =>
    key.startsWith('@') ? ` ${key.slice(1)}="${textOf(value)}"` : [],
  );
  const [start, lines] = [`<${tag}${attributes.join('')}>`, linesOf(content)];
  if (lines.length === 0) return [`${start}${textOf(content['#'] ?? '')}</${tag}>`];
  return [start, ...lines.map((line) => `  ${line}`), `</${tag}>`];
}

const isText = (value: unknown): value is Scalar | readonly number[] =>
  typeof value !== 'object' || (Array.isArray(value) && typeof value[0] === 'number');

function textOf(value: unknown): string {
  if (Array.isArray(value)) return value.map(textOf).join(' ');
  if (typeof value === 'number') return String(Number(value.toFixed(12)) && Number(value.toPrecision(9)));
  return String(value).replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

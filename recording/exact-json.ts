/** Deeper than any data that a mission passes around. */
const DEEPEST = 500;

const ARRAYS = { Uint8Array, Uint8ClampedArray, Int8Array, Uint16Array, Int16Array, Uint32Array, Int32Array };
const TYPED_ARRAYS = { ...ARRAYS, Float32Array, Float64Array, BigInt64Array, BigUint64Array };

/**
 * JSON that any reader accepts, and from which `parseExact` gets the same value back. The infinities are `1e999` and
 * `-1e999`. What JSON has no word for is a tag, such as `{"$":"NaN"}`. An instance keeps its own fields, not its class.
 */
export function stringifyExact(value: unknown, within: object[] = []): string {
  if (typeof value === 'number') return numberText(value);
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return JSON.stringify(value);
  if (value === undefined) return '{"$":"undefined"}';
  if (typeof value === 'bigint') return tagged('bigint', `"${value}"`);
  if (typeof value !== 'object') return `"[${typeof value}]"`;
  if (within.length > DEEPEST || within.includes(value)) return '"[circular]"';
  within.push(value);
  const text = objectText(value, within);
  within.pop();
  return text;
}

export function parseExact(text: string): unknown {
  const value: unknown = JSON.parse(text);
  return text.includes('{"$":') ? revive(value) : value;
}

export const toBase64 = ({ buffer, byteOffset, byteLength }: ArrayBufferView): string =>
  Buffer.from(buffer, byteOffset, byteLength).toString('base64');
export const fromBase64 = (text: string): Uint8Array<ArrayBuffer> => new Uint8Array(Buffer.from(text, 'base64'));

const tagged = (tag: string, text: string): string => `{"$":"${tag}","of":${text}}`;

function numberText(value: number): string {
  if (Number.isFinite(value)) return Object.is(value, -0) ? '-0' : String(value);
  return Number.isNaN(value) ? '{"$":"NaN"}' : `${Math.sign(value)}e999`;
}

function objectText(value: object, within: object[]): string {
  if (Array.isArray(value)) return `[${Array.from(value, (item) => stringifyExact(item, within)).join()}]`;
  // By its tag, which holds across realms.
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  if (kind !== 'Object') {
    if (Object.hasOwn(TYPED_ARRAYS, kind)) return tagged(kind, `"${toBase64(value as ArrayBufferView)}"`);
    if (kind === 'Date') return tagged(kind, numberText(Number(value)));
    if (kind === 'Map' || kind === 'Set') return tagged(kind, objectText([...(value as Set<unknown>)], within));
  }
  if (Object.hasOwn(value, '$')) return tagged('Object', objectText(Object.entries(value), within));
  let text = '';
  for (const key of Object.keys(value))
    text += `,${JSON.stringify(key)}:${stringifyExact(value[key as keyof object], within)}`;
  return `{${text.slice(1)}}`;
}

function revive(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(revive);
  const revived = Object.fromEntries(Object.entries(value).map(([key, item]) => [key, revive(item)]));
  return Object.hasOwn(value, '$') ? untagged(String(revived.$), revived.of as never) : revived;
}

function untagged(tag: string, content: never): unknown {
  if (tag === 'undefined') return undefined;
  if (tag === 'NaN') return Number.NaN;
  if (tag === 'bigint') return BigInt(content);
  if (tag === 'Date') return new Date(content);
  if (tag === 'Map') return new Map(content);
  if (tag === 'Set') return new Set(content);
  if (tag === 'Object') return Object.fromEntries(content);
  if (!Object.hasOwn(TYPED_ARRAYS, tag)) throw new TypeError(`unknown tag "${tag}"`);
  return new TYPED_ARRAYS[tag as keyof typeof ARRAYS](fromBase64(content).buffer);
}

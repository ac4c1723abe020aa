/** Deeper than any data that a mission passes around. */
const DEEPEST = 500;

const ARRAYS = { Uint8Array, Uint8ClampedArray, Int8Array, Uint16Array, Int16Array, Uint32Array, Int32Array };
const TYPED_ARRAYS = { ...ARRAYS, Float32Array, Float64Array, BigInt64Array, BigUint64Array };

/** What is being written: the objects that enclose it, and whether it is for a strict reader. */
interface Writing {
  readonly within: object[];
  readonly isStrict: boolean;
}

/** Half of a character, as cutting a text can leave. It has no UTF-8. */
const LONE_SURROGATE = /\p{Cs}/u;

/**
 * JSON from which `parseExact` gets the same value back. The infinities are `1e999` and `-1e999`. What JSON has no word
 * for is a tag, such as `{"$":"NaN"}`. An instance keeps its own fields, not its class. Stored fingerprints are hashes of
 * this text, so it must not change.
 */
export const stringifyExact = (value: unknown): string => textOf(value, { within: [], isStrict: false });

/** The same for other programs' readers, which refuse `1e999` and broken characters. Those are tags too. */
export const stringifyStrict = (value: unknown): string => textOf(value, { within: [], isStrict: true });

function textOf(value: unknown, writing: Writing): string {
  const { within, isStrict } = writing;
  if (typeof value === 'number') return numberText(value, isStrict);
  if (typeof value === 'string' && isStrict && LONE_SURROGATE.test(value))
    return tagged('utf16', `"${Buffer.from(value, 'utf16le').toString('base64')}"`);
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return JSON.stringify(value);
  if (value === undefined) return '{"$":"undefined"}';
  if (typeof value === 'bigint') return tagged('bigint', `"${value}"`);
  if (typeof value !== 'object') return `"[${typeof value}]"`;
  if (within.length > DEEPEST || within.includes(value)) return '"[circular]"';
  within.push(value);
  const text = objectText(value, writing);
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

function numberText(value: number, isStrict: boolean): string {
  if (Number.isFinite(value)) return Object.is(value, -0) ? '-0' : String(value);
  return isStrict || Number.isNaN(value) ? `{"$":"${value}"}` : `${Math.sign(value)}e999`;
}

function objectText(value: object, writing: Writing): string {
  if (Array.isArray(value)) return `[${Array.from(value, (item) => textOf(item, writing)).join()}]`;
  // By its tag, which holds across realms.
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  if (kind !== 'Object') {
    if (Object.hasOwn(TYPED_ARRAYS, kind)) return tagged(kind, `"${toBase64(value as ArrayBufferView)}"`);
    if (kind === 'Date') return tagged(kind, textOf(Number(value), writing));
    if (kind === 'Map' || kind === 'Set') return tagged(kind, objectText([...(value as Set<unknown>)], writing));
  }
  const keys = Object.keys(value);
  if (Object.hasOwn(value, '$') || (writing.isStrict && keys.some((key) => LONE_SURROGATE.test(key))))
    return tagged('Object', objectText(Object.entries(value), writing));
  let text = '';
  for (const key of keys) text += `,${JSON.stringify(key)}:${textOf(value[key as keyof object], writing)}`;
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
  if (tag === 'NaN' || tag === 'Infinity' || tag === '-Infinity') return Number(tag);
  if (tag === 'utf16') return Buffer.from(content as string, 'base64').toString('utf16le');
  if (tag === 'bigint') return BigInt(content);
  if (tag === 'Date') return new Date(content);
  if (tag === 'Map') return new Map(content);
  if (tag === 'Set') return new Set(content);
  if (tag === 'Object') return Object.fromEntries(content);
  if (!Object.hasOwn(TYPED_ARRAYS, tag)) throw new TypeError(`unknown tag "${tag}"`);
  return new TYPED_ARRAYS[tag as keyof typeof ARRAYS](fromBase64(content).buffer);
}

/** Deep enough for the progress of the deepest tree. */
const DEEPEST = 1200;

/** A copy of a value that JSON can hold without loss. Anything else throws, with `what` and the way to it named. */
export function copyPlain<Value>(value: Value, what: string, depth = 0): Value {
  if (depth > DEEPEST) throw new TypeError(`${what.split('.')[0]} holds itself, or nests more than ${DEEPEST} deep`);
  if (value === null || value === undefined || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  if (Array.isArray(value)) return value.map((item, index) => copyPlain(item, `${what}.${index}`, depth + 1)) as Value;
  if (!isRecord(value)) {
    const found = typeof value === 'number' ? value : `a ${value.constructor?.name ?? typeof value}`;
    throw new TypeError(`${what} must be plain data (numbers, text, lists and objects), not ${found}`);
  }
  let copy: Record<string, unknown> = {};
  for (const key of Object.keys(value)) {
    const item = copyPlain(value[key], `${what}.${key}`, depth + 1);
    if (item === undefined) continue;
    // Assigning to this key would set the prototype.
    if (key === '__proto__') copy = { ...copy, [key]: item };
    else copy[key] = item;
  }
  return copy as Value;
}

/** A copy of a value's lists and plain objects. Whatever else is in it is shared. */
export function copyContainers(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyContainers);
  if (!isRecord(value)) return value;
  return mapValues(value, copyContainers);
}

/** Past this depth a copy shares, so that a value that holds itself is no trap. */
const DEEPEST_COPY = 12;

/** A copy of a value's lists, plain objects and typed arrays, each passed through `seal`. Getters stay lazy. */
export function copyData<Value>(value: Value, seal?: (copy: object) => void, depth = 0): Value {
  if (typeof value !== 'object' || value === null || depth > DEEPEST_COPY) return value;
  // A Buffer's own `slice` shares its bytes.
  if (ArrayBuffer.isView(value)) return 'length' in value ? (Uint8Array.prototype.slice.call(value) as Value) : value;
  let copy: object;
  if (Array.isArray(value)) copy = value.map((item) => copyData(item, seal, depth + 1));
  else if (isRecord(value)) {
    const fields: Record<string, unknown> = {};
    for (const key of Object.getOwnPropertyNames(value)) {
      const field = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
      if (field.get || !field.enumerable || key === '__proto__') Object.defineProperty(fields, key, field);
      else fields[key] = copyData(field.value, seal, depth + 1);
    }
    copy = fields;
  } else return value;
  seal?.(copy);
  return copy as Value;
}

export const frozenCopy = <Value>(value: Value): Value => copyData(value, Object.freeze);

/** Whether a value is a plain object, from whichever realm. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export const mapValues = <From, To>(
  record: Readonly<Record<string, From>>,
  change: (value: From, key: string) => To,
): Record<string, To> => Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));

/** What `read` returns, or nothing if it throws. */
export function orNothing<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

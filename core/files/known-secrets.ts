import { orNothing } from '../values/plain-data.ts';
import { HIDDEN, isSecretName, type UrlSecret, urlSecretsIn } from './secrets.ts';

/** One that a setting holds alone has nothing before or after it. */
export type Secret = UrlSecret;

/** A shorter value occurs by chance, so it is hidden only in its URL and in its param. */
const SHORTEST = 4;
/** A longer one is hidden even within a word. */
const LONGEST_WORD = 8;
/** Deeper than any data that a mission passes around. */
const DEEPEST = 500;
/** Fields that are for people to read. Nothing is replayed from them, so more can be hidden there. */
const PROSE: ReadonlySet<string> = new Set(['reason', 'text']);
const SURE_NAME =
  /pass(w|phrase|code)|pwd|secret|credential|authorization|(api|access|auth|bearer|private).?(key|token)/i;
const SEAL = /\*\*\*(\d+)\.(\d+)\*\*\*/g;

const looksRandom = (text: string, least: number): boolean => text.length >= least && /^\S*\d\S*$/.test(text);

/** In a mission, a `key` is mostly a blackboard's and a `token` a thing to pick up, unless its value says otherwise. */
type Owner = 'rig' | 'mission';

/** The secrets in some settings or params: in their URLs, and in those that are named like one. */
export function secretsIn(data: unknown, owner: Owner, name = ''): Secret[] {
  const found: Secret[] = [];
  mapLeaves(data, name, [], (leaf, key) => {
    if (typeof leaf !== 'string' && typeof leaf !== 'number') return leaf;
    const value = String(leaf);
    found.push(...urlSecretsIn(value).filter(({ isCertain }) => isCertain || owner === 'rig'));
    if (value === '' || value === HIDDEN || !isSecretName(key)) return leaf;
    // A driver's `key: enter` or `auth: none` may well be in its samples, which a replay needs as they are.
    const isCertain =
      SURE_NAME.test(key) || (owner === 'rig' ? /(token|pass|pw)s?$/i.test(key) : looksRandom(value, 16));
    if (isCertain || owner === 'rig') found.push({ before: '', value, after: '', isCertain });
    return leaf;
  });
  return found;
}

/** The secrets that one run was given. It hides just those, so other URLs in the run's data stay as they are. */
export class Secrets {
  readonly #all: readonly Secret[];
  readonly #inData: Finder;
  readonly #inProse: Finder;

  /** `names` is text that is public anyway. A password that is the robot's name must not garble that name. */
  constructor(all: readonly Secret[], names = '') {
    const isTelling = ({ value }: Secret): boolean => value.length >= SHORTEST && !names.includes(value);
    const isSure = ({ isCertain, value }: Secret): boolean => isCertain || looksRandom(value, 8) || value.length >= 16;
    const isLikely = ({ before, value }: Secret): boolean => !before || value.length >= LONGEST_WORD;
    this.#all = all;
    this.#inData = new Finder(all, (secret) => isTelling(secret) && isSure(secret));
    this.#inProse = new Finder(all, (secret) => isTelling(secret) && (isSure(secret) || isLikely(secret)));
  }

  get isEmpty(): boolean {
    return this.#all.length === 0;
  }

  /** For a sentence. */
  hide(text: string): string {
    return this.#inProse.replace(text, ({ shown }) => shown);
  }

  /** For any data, which is not changed. What holds no secret is given back as it is. */
  hideIn<Value>(data: Value): Value {
    if (this.isEmpty) return data;
    return mapLeaves(data, '', [], (leaf, key) => {
      if (isSecretName(key) && this.#all.some(({ value, isCertain }) => isCertain && value === String(leaf)))
        return HIDDEN;
      if (typeof leaf !== 'string') return leaf;
      return PROSE.has(key) ? this.hide(leaf) : this.#inData.replace(leaf, ({ shown }) => shown);
    }) as Value;
  }

  /** Whether a param's value is a secret, or was spliced into one. */
  isPartOfOne(value: unknown): boolean {
    if (typeof value !== 'string' && typeof value !== 'number') return false;
    const text = String(value);
    const isIn = (form: string): boolean => form === text || (text.length >= SHORTEST && form.includes(text));
    return this.#all.some((secret) => spellingsOf(secret).some(isIn));
  }

  /** Undoes `hideIn`, which is possible only if there is just one secret. */
  reveal<Value>(data: Value): Value {
    const [only, other] = new Set(this.#all.map(({ value }) => value));
    if (only === undefined || other !== undefined) return data;
    return this.#mapTexts(data, (text) => text.replaceAll(HIDDEN, () => only));
  }

  /** What stands before each secret, in the order of the seals' numbers. */
  get settings(): string[] {
    return this.#all.map(({ before }) => before);
  }

  /** Puts a number in the place of each secret. A run that is given the same secrets can `unseal` them. */
  seal<Value>(data: Value): Value {
    return this.#mapTexts(data, (text) => this.#inData.replace(text, ({ id }) => `${HIDDEN}${id}${HIDDEN}`));
  }

  unseal<Value>(data: Value): Value {
    const open = (seal: string, secret: string, form: string): string => {
      const known = this.#all[Number(secret)];
      return (known && formsOf(known)[Number(form)]) ?? seal;
    };
    return this.#mapTexts(data, (text) => text.replace(SEAL, open));
  }

  #mapTexts<Value>(data: Value, change: (text: string) => string): Value {
    if (this.isEmpty) return data;
    return mapLeaves(data, '', [], (leaf) => (typeof leaf === 'string' ? change(leaf) : leaf)) as Value;
  }
}

/** Hides what `seal` has numbered. Data without a seal is given back as it is. */
export const withoutSeals = <Value>(data: Value): Value =>
  mapLeaves(data, '', [], (leaf) => (typeof leaf === 'string' ? leaf.replace(SEAL, HIDDEN) : leaf)) as Value;

/** For data that comes without a plan. */
export const withoutOwnSecrets = <Value>(data: Value): Value => new Secrets(secretsIn(data, 'mission')).hideIn(data);

/** As it was written, and as URLs, JSON and HTTP's basic authentication spell it. */
function spellingsOf({ before, value, after }: Secret): string[] {
  const decoded = orNothing(() => decodeURIComponent(value)) ?? value;
  const user = after === '@' ? /\/([^/]*:)$/.exec(before)?.[1] : undefined;
  return [
    ...[value, decoded, orNothing(() => encodeURIComponent(decoded)) ?? value],
    orNothing(() => new URL(`ws://user:${value}@host`).password) || value,
    JSON.stringify(value).slice(1, -1),
    user === undefined ? value : Buffer.from(`${user}${decoded}`).toString('base64'),
  ];
}

/** The first is the secret in its URL. */
const formsOf = (secret: Secret): string[] => [
  `${secret.before}${secret.value}${secret.after}`,
  ...spellingsOf(secret),
];

interface Form {
  readonly id: string;
  readonly shown: string;
}

/** Finds every form of some secrets in one pass. */
class Finder {
  readonly #forms = new Map<string, Form>();
  readonly #pattern: RegExp | undefined;

  constructor(secrets: readonly Secret[], isSoughtAlone: (secret: Secret) => boolean) {
    for (const [index, secret] of secrets.entries()) {
      const { before, after } = secret;
      for (const [number, text] of formsOf(secret).entries()) {
        const isSought = number === 0 ? before !== '' : isSoughtAlone(secret);
        const shown = number === 0 ? `${before}${HIDDEN}${after}` : HIDDEN;
        if (isSought && !this.#forms.has(text)) this.#forms.set(text, { id: `${index}.${number}`, shown });
      }
    }
    const choices = [...this.#forms.keys()].sort((a, b) => b.length - a.length).map(patternOf);
    this.#pattern = choices.length > 0 ? new RegExp(choices.join('|'), 'g') : undefined;
  }

  replace(text: string, change: (form: Form) => string): string {
    return this.#pattern ? text.replace(this.#pattern, (found) => change(this.#forms.get(found) as Form)) : text;
  }
}

function patternOf(text: string): string {
  const literal = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  if (/^[?#&]/.test(text)) return `${literal}(?![A-Za-z\\d])`;
  return text.length < LONGEST_WORD ? `(?<![A-Za-z\\d])${literal}(?![A-Za-z\\d])` : literal;
}

/** Copies only the containers in which something changes. An item of a list goes by the list's name. */
function mapLeaves(
  value: unknown,
  key: string,
  within: object[],
  change: (leaf: unknown, key: string) => unknown,
): unknown {
  if (typeof value === 'string' || typeof value === 'number') return change(value, key);
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  if (within.length > DEEPEST || within.includes(value)) return value;
  within.push(value);
  const isCollection = value instanceof Map || value instanceof Set;
  const isList = isCollection || Array.isArray(value);
  // A getter may be costly, as a lazy frame's is, or may throw.
  const keys = isList ? [] : Object.keys(value).filter((it) => !Object.getOwnPropertyDescriptor(value, it)?.get);
  const items: unknown[] = isList ? [...(value as Iterable<unknown>)] : keys.map((it) => Reflect.get(value, it));
  const changed = items.map((item, index) => mapLeaves(item, keys[index] ?? key, within, change));
  within.pop();
  if (changed.every((item, index) => Object.is(item, items[index]))) return value;
  if (value instanceof Map) return new Map(changed as [unknown, unknown][]);
  if (isList) return value instanceof Set ? new Set(changed) : changed;
  return Object.fromEntries(keys.map((it, index) => [it, changed[index]]));
}

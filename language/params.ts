import { Datum } from '../core/files/datum.ts';
import { fieldsOf, listOf, mappingOf } from '../core/files/fields.ts';
import { type Problems, startOf } from '../core/files/problem.ts';
import { parseYaml } from '../core/files/yaml.ts';
import type { Random } from '../core/kernel/random.ts';
import { matchName, suggest } from '../core/values/names.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { show, spelled } from '../core/values/ports.ts';
import { describeDimension, formatMeasure, type Measure, parseMeasure, sameDimension } from '../core/values/units.ts';
import { UNSETTLED } from '../trees/expression/compile.ts';
import { bareNumberWarning, fillParams } from '../trees/formats/yaml/bind.ts';

/** Values for params, as text from a flag or as they are from a program. */
export type Overrides = Readonly<Record<string, unknown>>;

/** What one run of a mission may vary. */
export interface Variation {
  /** What chance is drawn from: 1 unless given. */
  readonly seed?: number | undefined;
  /** Values for params. For a bare tree, what its blackboard starts with. */
  readonly set?: Overrides | undefined;
  /** What the models' hidden errors are multiplied by, as `--errors` takes it: `0`, or `[2, 'camera.roll=0']`. */
  readonly errors?: number | string | readonly (number | string)[] | undefined;
}

const MOST_DRAWS = 10_000;
const TRUTH_WORDS = new Map(Object.entries({ yes: true, on: true, 1: true, no: false, off: false, 0: false }));

/** Gives each param its value for one run. Each has its own draw, so that setting one leaves the others as they were. */
export function settleParams(
  declared: Datum | undefined,
  overrides: Overrides,
  random: Random,
  problems: Problems,
): Map<string, unknown> {
  const entries = mappingOf(declared, problems);
  const names = entries.map(([name]) => name);
  const given = new Map<string, Datum>();
  for (const [written, value] of Object.entries(overrides)) {
    const name = matchName(written.normalize(), names);
    const datum = overrideOf(written, value);
    if (name === undefined)
      problems.error(datum.place, `The mission has no param "${written}". ${suggest(written, names)}`);
    else given.set(name, datum);
  }

  const params = new Map<string, unknown>();
  for (const [name, written] of entries) {
    const draw = (datum: Datum): unknown => drawn(datum, random.fork(name), problems);
    const usual = draw(fillParams(written, { params, problems }));
    const override = given.get(name);
    const value = override ? likeUsual(draw(override), usual, override, problems) : usual;
    if (value === null)
      problems.error(written.place, `"${name}" has no value. Give it one here, or with --set ${name}=...`);
    params.set(name, value ?? UNSETTLED);
  }
  return params;
}

/** A flag's text is taken as it stands, unless it is a number, a truth value, or in YAML's brackets. */
export function overrideOf(name: string, value: unknown): Datum {
  const place = startOf(`--set ${name}`);
  if (typeof value !== 'string') return new Datum(value, place);
  return /^\s*[[{]/.test(value) ? parseYaml(value, place.file) : new Datum(spelled(value.normalize()), place);
}

function measureOf(value: unknown): Measure | string {
  return typeof value === 'number' ? { value } : parseMeasure(typeof value === 'string' ? value : show(value));
}

/** `draws` copies of what is under `of`, in which each `between` and `oneOf` is drawn anew. */
function drawnList(datum: Datum, random: Random, problems: Problems): unknown {
  const { draws, of } = fieldsOf(datum, ['draws', 'of'], problems) as Record<'draws' | 'of', Datum>;
  const length = typeof draws.value === 'string' ? spelled(draws.value) : draws.value;
  if (length === UNSETTLED) return UNSETTLED;
  if (typeof length !== 'number' || !Number.isInteger(length) || length < 0 || length > MOST_DRAWS) {
    problems.error(draws.place, `${show(length)} is no number of draws. Write a whole number from 0 to ${MOST_DRAWS}.`);
    return UNSETTLED;
  }
  const within = (part: Datum): unknown => {
    if (Array.isArray(part.value)) return part.items().map(within);
    if (!isRecord(part.value) || isDraw(part)) return drawn(part, random, problems);
    return Object.fromEntries(part.entries().map(([key, inner]) => [key, within(inner)]));
  };
  const list = Array.from({ length }, () => (problems.hasErrors ? UNSETTLED : within(of)));
  return problems.hasErrors ? UNSETTLED : list;
}

const hasKey = (datum: Datum, ...names: string[]): boolean => datum.entries().some(([key]) => matchName(key, names));
const isList = (datum: Datum): boolean => hasKey(datum, 'draws') && hasKey(datum, 'of');
const isDraw = (datum: Datum): boolean => isList(datum) || hasKey(datum, 'between', 'oneOf');

function drawn(datum: Datum, random: Random, problems: Problems): unknown {
  if (isList(datum)) return drawnList(datum, random, problems);
  if (!isDraw(datum)) return datum.value;
  const { between, whole, oneOf } = fieldsOf(datum, ['between', 'whole', 'oneOf'], problems);
  const refuse = ({ place }: Datum, message: string): symbol => {
    problems.error(place, message);
    return UNSETTLED;
  };
  if (!between) {
    const choices = listOf(oneOf);
    return choices[Math.floor(random.uniform(0, choices.length))]?.value ?? refuse(datum, 'List at least one choice.');
  }
  if (listOf(between).some(({ value }) => value === UNSETTLED)) return UNSETTLED;
  const [low, high, third] = listOf(between).map(({ value }) => measureOf(value));
  if (!low || !high || third) return refuse(between, 'A range has two ends. Write "between: [0.5 m, 2 m]".');
  if (typeof low === 'string') return refuse(between.at(0), `${low} Write a number, with its unit.`);
  if (typeof high === 'string') return refuse(between.at(1), `${high} Write a number, with its unit.`);
  if (low.dimension && high.dimension && !sameDimension(low.dimension, high.dimension))
    return refuse(
      between,
      `It runs from ${describeDimension(low.dimension)} to ${describeDimension(high.dimension)}. Use one kind.`,
    );
  if (low.value > high.value) return refuse(between, 'The range runs backwards. Put the lower end first.');
  if (whole?.value && Math.ceil(low.value) > high.value) return refuse(between, 'It holds no whole number. Widen it.');

  const value = whole?.value
    ? Math.floor(random.uniform(Math.ceil(low.value), Math.floor(high.value) + 1))
    : random.uniform(low.value, high.value);
  const dimension = low.dimension ?? high.dimension;
  return dimension ? formatMeasure({ value, dimension }) : value;
}

/** An override must be the same kind of thing as the value that it replaces. */
function likeUsual(value: unknown, usual: unknown, { place }: Datum, problems: Problems): unknown {
  const refuse = (cause: string, wanted: string): unknown => {
    problems.error(place, `${cause} Write ${wanted}.`);
    return usual;
  };
  if (typeof usual === 'boolean') {
    const truth = typeof value === 'boolean' ? value : TRUTH_WORDS.get(String(value).toLowerCase());
    return truth ?? refuse(`${show(value)} is neither true nor false.`, 'true or false');
  }
  if (Array.isArray(usual))
    return Array.isArray(value) ? value : refuse(`${show(value)} is not a list.`, 'one in brackets, as in [a, b]');

  const [before, after] = [measureOf(usual), measureOf(value)];
  if (typeof before === 'string') return value;
  // A count may become "forever". Whatever uses it checks it.
  if (!before.dimension) return typeof after === 'string' || after.dimension ? value : after.value;
  const wanted = describeDimension(before.dimension);
  if (typeof after === 'string') return refuse(after, wanted);
  if (after.dimension && !sameDimension(after.dimension, before.dimension))
    return refuse(`${show(value)} is ${describeDimension(after.dimension)}.`, wanted);
  if (after.dimension) return value;
  const warning = bareNumberWarning(after.value, before.dimension);
  if (warning) problems.warn(place, warning);
  return formatMeasure({ value: after.value, dimension: before.dimension });
}

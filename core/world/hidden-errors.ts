import { z } from 'zod';
import type { Random } from '../kernel/random.ts';
import { isRecord, mapValues } from '../values/plain-data.ts';
import type { Ports } from '../values/ports.ts';
import { definitionOf } from '../values/schema-definition.ts';

// A hidden error is how far a simulated part differs from what its model states. Zero is no error.

export type ErrorRange = readonly [low: number, high: number];
/** The errors of one model by their paths, such as `base.gain.left` or `markers.0.roll`. */
export type ErrorRanges = Readonly<Record<string, ErrorRange>>;
/** Those of one robot in one run, by the same paths. */
export type DrawnErrors = Readonly<Record<string, number>>;

type WrittenError = number | { readonly within?: number; readonly between?: ErrorRange };

const WRITE_A_RANGE = 'Write { between: [least, most] }.';

/** An error that is declared as an object has parts, such as a left and a right one, which are drawn separately. */
const partsOf = (declared: Ports[string]): Ports | undefined => definitionOf(declared).shape;

/** Reads the `errors` of a part of a model, which may have those that are `declared`. */
export const errorsSchema = (declared: Ports) =>
  z
    .strictObject(fieldsFor(declared))
    .optional()
    .describe('In a model: how it differs from all this, unknown to skills. Each is a value, or a range.');

/** Zod reads a shape when it first needs it, so a model without errors does not pay for these schemas. */
const fieldsFor = (declared: Ports): Ports =>
  Object.defineProperties(
    {},
    mapValues(declared, (error) => ({ enumerable: true, get: () => errorSchema(error) })),
  );

function errorSchema(declared: Ports[string]): z.ZodType {
  const parts = partsOf(declared) ?? {};
  const named = Object.keys(parts).join(', ');
  const value = (Object.values(parts)[0] ?? declared) as z.ZodType<number>;
  const range = z
    .strictObject({
      within: value.optional().describe('It is drawn evenly from this far below zero to this far above.'),
      between: z.array(value).optional().describe('It is drawn evenly from the first of these to the second.'),
      ...fieldsFor(parts),
    })
    .superRefine(({ within, between }, context) => {
      const [low = 0, high = 0] = between ?? [];
      if (within !== undefined && between) context.addIssue('Give "within" or "between", not both.');
      else if (within !== undefined && !(within >= 0 && value.safeParse(-within).success))
        context.addIssue(`It cannot be that far to both sides of zero. ${WRITE_A_RANGE}`);
      else if (between && (between.length !== 2 || low > high)) context.addIssue(WRITE_A_RANGE);
    });
  return z
    .union([value, range], {
      error: ({ input, errors }) =>
        Array.isArray(input) ? WRITE_A_RANGE : errors?.[isRecord(input) ? 1 : 0]?.[0]?.message,
    })
    .optional()
    .describe(`${declared.description ?? 'The error of this part alone.'}${named && ` Its parts are ${named}.`}`);
}

/** What `errorsSchema` has read, as ranges under `path`. A part that is not named takes the range of the whole. */
export function rangesOf(declared: Ports, written: unknown, path: string, whole?: ErrorRange): [string, ErrorRange][] {
  return Object.entries(declared).flatMap(([name, error]) => {
    const own = isRecord(written) ? written[name] : undefined;
    const [range, parts] = [rangeOf(own as WrittenError) ?? whole, partsOf(error)];
    if (parts) return rangesOf(parts, own, `${path}.${name}`, range);
    return range ? [[`${path}.${name}`, range]] : [];
  });
}

function rangeOf(written: WrittenError | undefined): ErrorRange | undefined {
  if (typeof written === 'number') return [written, written];
  return written?.within === undefined ? written?.between : [-written.within, written.within];
}

/** Draws each evenly from its range, and from a source of its own, so that no error's draw shifts another's. */
export const drawErrors = (ranges: ErrorRanges, random: Random): DrawnErrors =>
  Object.fromEntries(Object.entries(ranges).map(([path, range]) => [path, random.fork(path).uniform(...range)]));

/** The errors under `path`, in the shape in which they are `declared`. Those that were not drawn are zero. */
export function errorsAt<Declared extends Ports>(declared: Declared, drawn: DrawnErrors | undefined, path: string) {
  const values = Object.entries(declared).map(([name, error]): [string, unknown] => {
    const parts = partsOf(error);
    return [name, parts ? errorsAt(parts, drawn, `${path}.${name}`) : (drawn?.[`${path}.${name}`] ?? 0)];
  });
  return Object.fromEntries(values) as z.output<z.ZodObject<Declared>>;
}

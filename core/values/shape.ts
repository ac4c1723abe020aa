import { z } from 'zod';
import { suggest } from './names.ts';
import { isRecord } from './plain-data.ts';
import { show } from './ports.ts';

/** The form of a payload: a word such as `number` or `text?`, a list of one shape, or a shape for each field. */
export type Shape = string | readonly Shape[] | { readonly [field: string]: Shape };

const SHAPE_WORDS: Readonly<Record<string, (value: unknown) => boolean>> = {
  number: Number.isFinite,
  integer: Number.isInteger,
  text: (value) => typeof value === 'string',
  boolean: (value) => typeof value === 'boolean',
  any: () => true,
};

/** Why a value does not have a shape, if it does not. Fields that the shape does not name are let through. */
export function misfit(shape: Shape, value: unknown, where = 'data'): string | undefined {
  const refuse = (wanted: string): string =>
    `${where} should be ${wanted}, ${value === undefined ? 'but is missing' : `not ${show(value)}`}`;
  if (typeof shape === 'string') {
    const word = shape.replace(/\?$/, '');
    const isLeftOut = word !== shape && (value === undefined || value === null);
    return isLeftOut || SHAPE_WORDS[word]?.(value) ? undefined : refuse(`of the type ${word}`);
  }
  if (Array.isArray(shape)) {
    if (!Array.isArray(value)) return refuse('a list');
    return value.map((item, index) => misfit(shape[0], item, `${where}.${index}`)).find(Boolean);
  }
  if (!isRecord(value)) return refuse('keys with values');
  return Object.entries(shape)
    .map(([field, inner]) => misfit(inner, Object.hasOwn(value, field) ? value[field] : undefined, `${where}.${field}`))
    .find(Boolean);
}

function checkShape(shape: unknown, path: PropertyKey[], refuse: (path: PropertyKey[], why: string) => void): void {
  const words = Object.keys(SHAPE_WORDS);
  if (Array.isArray(shape) && shape.length !== 1) refuse(path, 'A list has one type, as in [number].');
  else if (Array.isArray(shape)) checkShape(shape[0], [...path, 0], refuse);
  else if (isRecord(shape)) for (const [key, inner] of Object.entries(shape)) checkShape(inner, [...path, key], refuse);
  else if (typeof shape !== 'string' || !words.includes(shape.replace(/\?$/, '')))
    refuse(path, `${show(shape)} is not a type. ${suggest(String(shape), words)}`);
}

/** A shape as a file writes it. */
export const shapeSchema = z.custom<Shape>().superRefine((written, context) => {
  checkShape(written, [], (path, message) => context.addIssue({ code: 'custom', path, message }));
});

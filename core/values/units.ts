import { nearestName } from './names.ts';

/** Powers of metre, second, radian, kilogram, volt and ampere. An angle counts as a dimension, to catch mix-ups. */
export type Dimension = readonly number[];

/** A value in SI units. A bare number has no dimension, and suits any. */
export interface Measure {
  readonly value: number;
  readonly dimension?: Dimension;
}

const BASE_UNITS = ['m', 's', 'rad', 'kg', 'V', 'A'];
const powers = (of: Record<string, number>): Dimension => BASE_UNITS.map((unit) => of[unit] ?? 0);

/** Each kind of quantity, with the example that messages show. */
export const KINDS = {
  length: { dimension: powers({ m: 1 }), example: '0.5 m' },
  duration: { dimension: powers({ s: 1 }), example: '90 s' },
  angle: { dimension: powers({ rad: 1 }), example: '45 deg' },
  speed: { dimension: powers({ m: 1, s: -1 }), example: '0.2 m/s' },
  'angular speed': { dimension: powers({ rad: 1, s: -1 }), example: '30 deg/s' },
  acceleration: { dimension: powers({ m: 1, s: -2 }), example: '1 m/s^2' },
  'angular acceleration': { dimension: powers({ rad: 1, s: -2 }), example: '90 deg/s^2' },
  frequency: { dimension: powers({ s: -1 }), example: '10 Hz' },
  mass: { dimension: powers({ kg: 1 }), example: '300 g' },
  voltage: { dimension: powers({ V: 1 }), example: '12 V' },
  current: { dimension: powers({ A: 1 }), example: '2 A' },
  ratio: { dimension: powers({}), example: '20 %' },
} as const;

export type Kind = keyof typeof KINDS;

export const SPELLINGS: readonly (readonly [Kind, number, string])[] = [
  ['length', 1, 'm metre metres meter meters'],
  ['length', 0.01, 'cm centimetre centimetres centimeter centimeters'],
  ['length', 0.001, 'mm millimetre millimetres millimeter millimeters'],
  ['length', 1000, 'km'],
  ['length', 0.0254, 'in inch inches'],
  ['length', 0.3048, 'ft foot feet'],
  ['duration', 1, 's sec secs second seconds'],
  ['duration', 0.001, 'ms msec millisecond milliseconds'],
  ['duration', 60, 'min mins minute minutes'],
  ['duration', 3600, 'h hr hour hours'],
  ['duration', 86_400, 'd day days'],
  ['angle', 1, 'rad radian radians'],
  ['angle', Math.PI / 180, 'deg degree degrees ° º'],
  ['angle', 2 * Math.PI, 'turn turns'],
  ['angular speed', Math.PI / 30, 'rpm'],
  ['frequency', 1, 'hz'],
  ['mass', 1, 'kg'],
  ['mass', 0.001, 'g'],
  ['voltage', 1, 'v'],
  ['voltage', 0.001, 'mv'],
  ['current', 1, 'a'],
  ['current', 0.001, 'ma'],
  ['ratio', 0.01, '% percent'],
];

const UNITS = new Map<string, Required<Measure>>(
  SPELLINGS.flatMap(([kind, value, names]) =>
    names.split(' ').map((name) => [name, { value, dimension: KINDS[kind].dimension }] as const),
  ),
);

export const sameDimension = (a: Dimension, b: Dimension): boolean => a.every((power, index) => power === b[index]);

/** The dimension of `a * b^power`. */
export const combine = (a: Dimension, b: Dimension, power: number): Dimension =>
  a.map((own, index) => own + (b[index] ?? 0) * power);

/** As a message says it: "a length", "an angle". */
export function describeDimension(dimension: Dimension): string {
  const kind = Object.entries(KINDS).find(([, known]) => sameDimension(known.dimension, dimension))?.[0];
  if (!kind) return `a quantity in ${siUnit(dimension)}`;
  return `${kind.startsWith('a') ? 'an' : 'a'} ${kind}`;
}

/** Text that `parseMeasure` reads back exactly. */
export const formatMeasure = ({ value, dimension }: Measure): string =>
  `${value} ${dimension ? siUnit(dimension) : ''}`.trim();

export function siUnit(dimension: Dimension): string {
  const factors = (sign: number): string[] =>
    BASE_UNITS.flatMap((unit, index) => {
      const power = (dimension[index] ?? 0) * sign;
      return power > 0 ? [power === 1 ? unit : `${unit}^${power}`] : [];
    });
  return [factors(1).join('*'), ...factors(-1)].join('/');
}

/** Reads a unit such as `cm`, `deg/s` or `m/s^2`, in any letter case. */
export function parseUnit(text: string): Required<Measure> | undefined {
  let unit: Required<Measure> = { value: 1, dimension: KINDS.ratio.dimension };
  for (const factor of text
    .toLowerCase()
    .trim()
    .replace(/\s*([*/^])\s*/g, '$1')
    .replace(/²/g, '^2')
    .split(/(?=[*/])/)) {
    const [, operator, name = '', exponent = '1'] = /^([*/]?)([^\d^]+)(?:\^?(\d))?$/.exec(factor) ?? [];
    const known = UNITS.get(name);
    if (!known) return undefined;
    const power = Number(exponent) * (operator === '/' ? -1 : 1);
    unit = { value: unit.value * known.value ** power, dimension: combine(unit.dimension, known.dimension, power) };
  }
  return unit;
}

const NUMBER_THEN_UNIT = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?)\s*([^\d.,].*)?$/is;

/** Reads `90s`, `90 S` or `0,5 m`. Returns a sentence about the cause where it cannot. */
export function parseMeasure(text: string): Measure | string {
  const [, digits, unitText] = NUMBER_THEN_UNIT.exec(text.trim().replace(/^[−–]/, '-')) ?? [];
  if (digits === undefined) return `"${text}" is not a number with a unit.`;
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits)) {
    const [thousands, decimals] = [digits.replace(',', ''), digits.replace(',', '.')];
    return `The comma in "${text}" could mark thousands or decimals. Write ${thousands} or ${decimals}.`;
  }
  const value = Number(digits.replace(',', '.'));
  if (!Number.isFinite(value)) return `"${text}" is too large.`;
  if (unitText === undefined) return { value };
  const unit = parseUnit(unitText);
  if (unit) return { value: scale(value, unit.value), dimension: unit.dimension };
  if (/^\s\d{3}\b/.test(unitText))
    return `"${text}" has a space in its number. Write ${digits}${unitText.trim().replace(/(?<=\d)\s(?=\d)/g, '')}.`;
  if (/^\p{L}+\s*\d/u.test(unitText)) return `"${text}" must be one number and one unit.`;
  const nearest = nearestName(unitText, UNITS.keys());
  return `"${unitText}" is not a unit.${nearest ? ` Did you mean "${nearest}"?` : ''}`;
}

/** Dividing by a whole number keeps `35 cm` equal to `0.35 m`, where multiplying by 0.01 would not. */
const scale = (value: number, factor: number): number =>
  Number.isInteger(1 / factor) ? value / (1 / factor) : value * factor;

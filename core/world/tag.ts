import { z } from 'zod';
import { suggest } from '../values/names.ts';
import { angle, length } from '../values/quantities.ts';
import { position } from './appearance.ts';

/** One family of square fiducial markers. */
export interface TagFamily {
  /** OpenCV's name for the dictionary whose first codes it has. */
  readonly dictionary: string;
  /** The cells across its code, within a black border of one cell. */
  readonly bits: number;
  /** Its ids run from 0 to one less than this. */
  readonly count: number;
}

const arucoOf = (bits: number): [string, TagFamily][] => {
  const family = (count: number) => ({ dictionary: `${bits}X${bits}_1000`, bits, count });
  const cut = [50, 100, 250, 1000].map((count): [string, TagFamily] => [`${bits}x${bits}_${count}`, family(count)]);
  return [[`${bits}x${bits}`, family(1000)], ...cut];
};

export const TAG_FAMILIES: ReadonlyMap<string, TagFamily> = new Map([
  ['36h11', { dictionary: 'APRILTAG_36h11', bits: 6, count: 587 }],
  ['25h9', { dictionary: 'APRILTAG_25h9', bits: 5, count: 35 }],
  ['16h5', { dictionary: 'APRILTAG_16h5', bits: 4, count: 30 }],
  ...[4, 5, 6, 7].flatMap(arucoOf),
  ['aruco_original', { dictionary: 'ARUCO_ORIGINAL', bits: 5, count: 1024 }],
]);

export const familyOf = (name: string): TagFamily => TAG_FAMILIES.get(name) as TagFamily;
export const isAprilTag = ({ dictionary }: TagFamily): boolean => dictionary.startsWith('APRILTAG');

/** It also takes the names that apriltag and OpenCV use, such as `tag36h11` and `DICT_6X6_250`. */
const family = z.string().transform((written, context) => {
  const name = written.toLowerCase().replace(/^(dict_)?(apriltag_|tag)?/, '');
  if (TAG_FAMILIES.has(name)) return name;
  const message = `There is no family of tags "${written}". ${suggest(name, TAG_FAMILIES.keys())}`;
  context.issues.push({ code: 'custom', input: written, message });
  return z.NEVER;
});

/** Says why a family has no such id, if it has none. */
export function idFault(name: string, id: number): string | undefined {
  const count = TAG_FAMILIES.get(name)?.count ?? Infinity;
  return id < count ? undefined : `The ids of ${name} run from 0 to ${count - 1}, so it has no ${id}`;
}

/**
 * An AprilTag or an ArUco marker, and where it sits on whatever carries it.
 *
 * @example
 * inputs: { charger: tag.prefault({ id: 3, size: '10 cm', at: { z: '20 cm' } }) }
 */
export const tag = z
  .strictObject({
    id: z.int().nonnegative().describe('Its number in its family.'),
    family: family
      .prefault('36h11')
      .describe("AprilTag's 36h11, 25h9 or 16h5, or an ArUco dictionary such as 4x4_50 or 6x6_250."),
    size: length.positive().describe('The side of its black square, without the white margin.'),
    at: position.describe('Its centre. It may lie right on a surface.'),
    facing: angle.default(0).describe('The direction that its printed side faces.'),
    tilt: angle.default(0).describe('How far above the horizon it faces. At 90 deg it lies flat.'),
    roll: angle.default(0).describe('How far it is turned counter-clockwise, as a viewer sees it.'),
  })
  .superRefine(({ family, id }, context) => {
    const fault = idFault(family, id);
    if (fault) context.addIssue({ code: 'custom', path: ['id'], message: `${fault}.` });
  });

export type Tag = z.output<typeof tag>;

const MOST_TAGS = 1000;

export const tagList = (sentence: string) => z.array(tag).max(MOST_TAGS).optional().describe(sentence);
export const ownTags = tagList('AprilTags and ArUco markers on it, placed from the middle of its underside.');

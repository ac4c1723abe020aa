import { z } from 'zod';
import { AXES } from '../algorithms/geometry/line-grid.ts';
import { share } from '../core/values/fields.ts';
import { angle, duration, length, ratio } from '../core/values/quantities.ts';
import { spot, unnamedSpot } from '../core/values/spot.ts';
import { colour, patch } from '../core/world/appearance.ts';
import { expectedContacts, namedObstacles } from '../core/world/expected-contacts.ts';
import { box, layoutFields, list, point } from '../core/world/layout.ts';
import { rigid } from '../core/world/rigid.ts';
import { tagList } from '../core/world/tag.ts';
import { earthSchema } from './earth.ts';
import { itemFields } from './items.ts';
import { peopleSchema } from './people/spec.ts';
import { scriptEntry } from './script-entry.ts';
import { step } from './step.ts';
import { terrainSchema } from './terrain/terrain.ts';

const MOST_LINES_ACROSS = 1000;

const floorLines = z
  .strictObject({
    from: point.describe('The corner of the ruled area with the least x and y.'),
    to: point.describe('The opposite corner.'),
    spacing: length.positive().default('50 cm').describe('From the middle of one line to the middle of the next.'),
    width: length.positive().default('30 mm').describe('How wide each line is.'),
    colour: colour.prefault('white').describe("A colour's name, or '#rrggbb'."),
  })
  .superRefine(({ from, to, spacing, width }, context) => {
    const refuse = (path: string[], message: string): void => context.addIssue({ code: 'custom', path, message });
    if (width >= spacing) refuse(['width'], `It must be less than the spacing, which is ${spacing} m.`);
    for (const axis of AXES) {
      if (to[axis] <= from[axis]) refuse(['to', axis], `It must be more than the ${axis} of "from".`);
      if ((to[axis] - from[axis]) / spacing > MOST_LINES_ACROSS)
        refuse(['to', axis], `There may be at most ${MOST_LINES_ACROSS} lines each way. Rule a smaller area.`);
    }
  });

const MOST_ITEMS = 100;
/** Seconds. With a longer step, a fast wheel runs off its belt within one. */
const LONGEST_STEP = 0.02;

const physics = z.strictObject({
  step: duration
    .positive()
    .refine((seconds) => seconds <= LONGEST_STEP, 'It must be at most 20 ms.')
    .default(LONGEST_STEP)
    .describe("The time between two steps of the engine. Each falls on one of the world's steps."),
});

const link = z.strictObject({
  delay: duration.default(0).describe('How long every message takes.'),
  jitter: duration.default(0).describe('A further delay of up to this much, so messages can overtake each other.'),
  loss: share.default(0).describe('The chance that a message is lost.'),
  duplication: share.default(0).describe('The chance that a message arrives twice.'),
});

const light = z
  .strictObject({
    dimmest: ratio.nonnegative().default(1).describe('The least brightness, where 1 shows colours as written.'),
    brightest: ratio.nonnegative().default(1).describe('The greatest brightness.'),
    floor: colour.prefault('#787878').describe('The colour of the floor.'),
    sky: colour.prefault('#c8c8c8').describe('The colour where a camera sees nothing.'),
  })
  .refine(({ dimmest, brightest }) => dimmest <= brightest, {
    path: ['dimmest'],
    message: 'It must be no more than brightest, which is 1 unless given.',
  });

const furniture = z
  .strictObject({
    along: share.describe('The share of the walls that it stands along, as far as there is room.'),
    clearance: length.nonnegative().default('1.2 m').describe('What it leaves free in front, and round each place.'),
  })
  .optional()
  .describe("Boxes along the walls, drawn from the seed. They are obstacles called furniture, and on no robot's map.");

const startError = z
  .strictObject({
    distance: length.nonnegative().default(0).describe('It stands anywhere within this of its start.'),
    heading: angle.nonnegative().default(0).describe('It is turned by up to this much, either way.'),
  })
  .optional()
  .describe('How far from its `start` each robot is truly set down, drawn from the seed.');

const charger = z.strictObject({
  at: spot.describe('The name of a place, or { x, y }.'),
  radius: length.positive().default('25 cm').describe('A robot charges while its centre is this near.'),
  headingTolerance: angle
    .positive()
    .optional()
    .describe("With this, the robot must also have the place's heading, to within this."),
  fillsIn: duration.positive().describe('How long it takes to fill an empty battery.'),
});

/**
 * Where a simulated mission happens. `{ version: 1 }` is an empty floor with a perfect link.
 *
 * @example
 * worldSchema.parse({ version: 1, places: { home: { x: '1 m', y: 0 } }, link: { loss: '2 %' } });
 */
export const worldSchema = z.strictObject({
  version: z.literal(1).describe('The version of this format.'),
  name: z.string().optional().describe('What this world is called.'),
  extends: z.string().optional().describe('The name or path of a world that gives each key which this one leaves out.'),
  step: step.describe('How often the world moves on. No sensor samples more often.'),
  places: z
    .record(z.string(), unnamedSpot)
    .default({})
    .describe('Spots that missions, chargers and the script may name.'),
  link: link.prefault({}).describe('How bad the radio between the robots is.'),
  earth: earthSchema.optional().describe('Where it lies, for GPS and compasses. By default at 0 N, 0 E.'),
  terrain: terrainSchema.optional().describe('The height of the ground. Without it, the floor is flat.'),
  lines: floorLines.optional().describe('A grid of lines on the floor, with a junction at the origin.'),
  physics: physics.optional().describe('With this, forces move the robots and items that are rigid.'),
  ...layoutFields,
  obstacles: namedObstacles,
  map: z.string().optional().describe("The path of a ROS map's YAML. Its occupied cells are obstacles, 1 m high."),
  items: z
    .record(z.string(), box.extend({ rigid, ...itemFields }))
    .refine((items) => Object.keys(items).length <= MOST_ITEMS, `A world may have at most ${MOST_ITEMS} items.`)
    .default({})
    .describe('Boxes that a gripper or an arm can carry or, if they are rigid, robots can push, by name.'),
  furniture,
  people: peopleSchema,
  startError,
  patches: list(patch).describe('Coloured rectangles for cameras to see. Nothing collides with them.'),
  tags: tagList('AprilTags and ArUco markers for cameras to see. Nothing collides with them.'),
  light: light.prefault({}).describe('What cameras see by. The brightness is drawn once a trial.'),
  chargers: list(charger).describe('Where batteries charge.'),
  contacts: expectedContacts,
  referee: z
    .record(z.string(), z.unknown())
    .optional()
    .describe(
      "Judges the run from the truth. `kind` names a shipped referee or one of the mission's, and the other keys are its inputs.",
    ),
  script: list(scriptEntry).describe('What the world does to the robots.'),
});

export type World = z.output<typeof worldSchema>;

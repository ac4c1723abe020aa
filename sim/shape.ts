import { rectangle } from '../algorithms/geometry/polygon.ts';
import { compose } from '../algorithms/geometry/pose.ts';
import { clamp } from '../algorithms/numbers.ts';
import type { Pose } from '../core/values/pose.ts';
import type { BoxSize } from '../core/world/appearance.ts';
import type { Bay, RobotModel } from '../core/world/robot-model.ts';
import type { SwitchesSpec } from '../devices/specs.ts';
import { specsOf } from '../devices/specs.ts';
import { createSolid, type Solid } from './solid.ts';
import type { Footing } from './terrain/relief.ts';

/** Metres. A platform's top is at its lift's height, so when lowered it lies flush with the floor. */
const PLATFORM_THICKNESS = 0.01;

/** Where a body is and how it stands, as plain data. `z` is the height of its underside. */
export interface Stance extends Pose, Footing {
  /** The height of each lift that has moved, by name. */
  readonly lifts: Readonly<Record<string, number>>;
}

/** A stance, with the body's size if that is not its model's. */
export type Figure = Stance & { readonly size?: BoxSize };

/** A box in a body's own frame. */
export interface Block {
  readonly name: string;
  readonly x: number;
  readonly y: number;
  readonly length: number;
  readonly width: number;
  readonly bottom: number;
  readonly top: number;
  /** The lift that it rises with. */
  readonly lift?: string | undefined;
}

/** A model's body with its bays left hollow, and the platforms of its lifts. */
export function blocksOf(model: RobotModel): Block[] {
  const { length, width, height } = model.size;
  const whole: Block = { name: 'body', x: 0, y: 0, length, width, bottom: 0, top: height };
  const body = Object.values(model.bays).reduce(
    (blocks, bay) => blocks.flatMap((block) => carve(block, bay, length / 2)),
    model.deck ? withDeck(whole, model.deck) : [whole],
  );
  const platforms = [...specsOf(model, 'lift')].map(
    ([lift, { platform }]): Block => ({ name: lift, ...platform, bottom: -PLATFORM_THICKNESS, top: 0, lift }),
  );
  return [...body, ...platforms];
}

/** A body whose rear is lower than its front. */
function withDeck(whole: Block, deck: NonNullable<RobotModel['deck']>): Block[] {
  return [
    { ...whole, x: deck.length / 2, length: whole.length - deck.length },
    { ...whole, x: (deck.length - whole.length) / 2, length: deck.length, top: deck.height },
  ];
}

/** The box that a switch feels. */
export function switchBlock(name: string, { at, size, lift }: SwitchesSpec['switches'][string]): Block {
  return {
    name,
    x: at.x,
    y: at.y,
    length: size.length,
    width: size.width,
    bottom: at.z,
    top: at.z + size.height,
    lift,
  };
}

export const liftHeight = ({ lifts }: Stance, lift: string | undefined): number =>
  lift !== undefined && Object.hasOwn(lifts, lift) ? (lifts[lift] ?? 0) : 0;

/** A block of a body that stands so, in the world's frame. */
export function placeBlock(block: Block, stance: Stance): Solid {
  const z = stance.z + liftHeight(stance, block.lift);
  const outline = rectangle(compose(stance, block), block.length, block.width);
  return createSolid(block.name, outline, z + block.bottom, z + block.top);
}

type Span = readonly [low: number, high: number];

/** Thinner than this, in metres, a block is only rounding error. */
const SLIVER = 1e-9;

/** What is left of a block around a bay: to its right, to its left, behind, below and above. */
function carve(block: Block, bay: Bay, front: number): Block[] {
  const [behind, along] = cut([block.x - block.length / 2, block.x + block.length / 2], [front - bay.depth, front]);
  const [right, across, left] = cut(
    [block.y - block.width / 2, block.y + block.width / 2],
    [bay.y - bay.width / 2, bay.y + bay.width / 2],
  );
  const [below, within, above] = cut([block.bottom, block.top], [bay.level, bay.level + bay.height]);
  if (![along, across, within].every(isThick)) return [block];

  const long: Span = [behind[0], along[1]];
  const tall: Span = [block.bottom, block.top];
  const pieces: [Span, Span, Span][] = [
    [long, right, tall],
    [long, left, tall],
    [behind, across, tall],
    [along, across, below],
    [along, across, above],
  ];
  return pieces
    .filter((spans) => spans.every(isThick))
    .map(([x, y, [bottom, top]]) => ({
      name: block.name,
      x: (x[0] + x[1]) / 2,
      y: (y[0] + y[1]) / 2,
      length: x[1] - x[0],
      width: y[1] - y[0],
      bottom,
      top,
    }));
}

const isThick = ([low, high]: Span): boolean => high - low > SLIVER;

/** The parts of a span before, within and after a hole. */
function cut([low, high]: Span, hole: Span): [Span, Span, Span] {
  const start = clamp(hole[0], low, high);
  const end = clamp(hole[1], low, high);
  return [
    [low, start],
    [start, end],
    [end, high],
  ];
}

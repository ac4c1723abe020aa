import { z } from 'zod';
import { isPainted } from '../algorithms/geometry/line-grid.ts';
import { compose, distanceBetween, type Point } from '../algorithms/geometry/pose.ts';
import { defineDevice } from '../core/contracts/define-device.ts';
import type { Random } from '../core/kernel/random.ts';
import { flagsFor, share } from '../core/values/fields.ts';
import { mapValues } from '../core/values/plain-data.ts';
import { length } from '../core/values/quantities.ts';
import { position } from '../core/world/appearance.ts';
import type { Stance } from '../sim/shape.ts';
import { isSet, thresholdFault, thresholdFields } from './signals/threshold.ts';

const spot = position.omit({ z: true });

export const floor = defineDevice({
  kind: 'floor',
  summary: 'Light sensors that look down, and tell a line on the floor from the floor itself.',
  spec: {
    sensors: z.record(z.string(), spot).describe('Where each looks, by name.'),
  },
  errors: {
    offset: length.nonnegative().describe('Each sensor is up to this far from its place, drawn for each.'),
    missedLines: share.describe('Each sensor misses this share of the lines that it crosses.'),
    falseLines: z
      .number()
      .nonnegative()
      .describe('How many false lines it meets in a metre. Each lies across its way, and every sensor sees it.'),
  },
  sample: ({ sensors }) => flagsFor(sensors),
  composed: {
    settings: {
      sensors: z
        .record(z.string(), spot.extend(thresholdFields))
        .describe('Where each looks, and the input that is true over a line, by name.'),
    },
    parts: ({ sensors }) => ({ reads: Object.values(sensors).map(({ input }) => input) }),
    check({ settings: { sensors }, specOf, refuse }) {
      const inputs = new Set<string>();
      for (const [name, sensor] of Object.entries(sensors)) {
        const fault = thresholdFault(sensor, specOf);
        if (fault) refuse(['sensors', name, 'threshold'], fault);
        if (inputs.has(sensor.input)) refuse(['sensors', name, 'input'], 'Another sensor has it. Give each its own.');
        inputs.add(sensor.input);
      }
    },
    connect: (context) => ({ read: () => mapValues(context.settings.sensors, (sensor) => isSet(sensor, context)) }),
  },
  simulate({
    spec: { sensors },
    errors,
    random,
    engine: {
      body,
      world: { lines },
    },
  }) {
    if (!lines) return { read: () => mapValues(sensors, () => false) };
    const spots = mapValues(sensors, (at, name) => misplaced(at, errors.offset, random.fork(`offset/${name}`)));
    const eyes = Object.entries(spots).map(([name, at]) => ({
      name,
      at,
      sees: missing(errors.missedLines, random.fork(`missedLines/${name}`)),
    }));
    const reach = Math.max(0, ...eyes.map(({ at }) => Math.abs(at.x))) + lines.width / 2;
    const falseLineAfter = falseLines(errors.falseLines, reach, random.fork('falseLines'));
    let readAt: Stance | undefined;
    let seen: Record<string, boolean> = {};
    return {
      read() {
        if (body.stance === readAt) return seen;
        const falseLine = falseLineAfter(distanceBetween(readAt ?? body.stance, body.stance));
        readAt = body.stance;
        seen = {};
        for (const { name, at, sees } of eyes)
          seen[name] = sees(isPainted(lines, compose(readAt, at))) || Math.abs(falseLine - at.x) <= lines.width / 2;
        return seen;
      },
    };
  },
});

/** A point drawn evenly from the disc of that radius about `at`. */
function misplaced(at: Point, radius: number, random: Random): Point {
  const heading = random.uniform(-Math.PI, Math.PI);
  return compose({ x: at.x, y: at.y, heading }, { x: radius * Math.sqrt(random.uniform()), y: 0 });
}

/** Tells whether a sensor sees the paint under it. A line that it misses, it misses from edge to edge. */
function missing(chance: number, random: Random): (isOver: boolean) => boolean {
  let isSeen: boolean | undefined;
  return (isOver) => {
    isSeen = isOver ? (isSeen ?? random.uniform() >= chance) : undefined;
    return isSeen === true;
  };
}

/** Takes the travel since the last call, and gives how far ahead the next false line is. It starts and ends out of `reach`. */
function falseLines(perMetre: number, reach: number, random: Random): (travel: number) => number {
  const draw = (): number => (perMetre > 0 ? reach - Math.log(1 - random.uniform()) / perMetre : Infinity);
  let ahead = draw();
  return (travel) => {
    ahead -= travel;
    if (ahead < -reach) ahead = draw();
    return ahead;
  };
}

import { z } from 'zod';
import { isPainted } from '../algorithms/geometry/line-grid.ts';
import { compose } from '../algorithms/geometry/pose.ts';
import { defineDevice } from '../core/contracts/define-device.ts';
import { flagsFor } from '../core/values/fields.ts';
import { mapValues } from '../core/values/plain-data.ts';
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
    engine: {
      body,
      world: { lines },
    },
  }) {
    const spots = Object.entries(sensors);
    let readAt: Stance | undefined;
    let seen: Record<string, boolean> = {};
    return {
      read() {
        if (body.stance === readAt) return seen;
        readAt = body.stance;
        seen = {};
        for (const [name, at] of spots) seen[name] = lines !== undefined && isPainted(lines, compose(readAt, at));
        return seen;
      },
    };
  },
});

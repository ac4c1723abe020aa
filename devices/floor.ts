import { z } from 'zod';
import { isPainted } from '../algorithms/geometry/line-grid.ts';
import { compose } from '../algorithms/geometry/pose.ts';
import { defineDevice } from '../core/contracts/define-device.ts';
import { flagsFor } from '../core/values/fields.ts';
import { position } from '../core/world/appearance.ts';
import type { Stance } from '../sim/shape.ts';

export const floor = defineDevice({
  kind: 'floor',
  summary: 'Light sensors that look down, and tell a line on the floor from the floor itself.',
  spec: {
    sensors: z.record(z.string(), position.omit({ z: true })).describe('Where each looks, by name.'),
  },
  sample: ({ sensors }) => flagsFor(sensors),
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

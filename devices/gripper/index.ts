import { z } from 'zod';
import { gapToJaws, jawsAt } from '../../algorithms/geometry/jaws.ts';
import { compose, type Point3, relativeTo } from '../../algorithms/geometry/pose.ts';
import { defineDevice } from '../../core/contracts/define-device.ts';
import type { Body } from '../../sim/body.ts';
import { liftHeight } from '../../sim/shape.ts';
import { composedGripper } from './composed.ts';
import { gripperFields } from './spec.ts';

export const gripper = defineDevice({
  kind: 'gripper',
  summary: 'Jaws that take hold of an item. They keep their hold when stopped.',
  spec: gripperFields,
  sample: { closed: z.boolean(), holding: z.boolean() },
  onChange: true,
  command: z.boolean(),
  verb: 'grip',
  stop: 'halt',
  idempotent: true,
  check({ spec: { lifts = [], flip }, expectDevice }) {
    for (const lift of lifts) expectDevice(['lifts'], 'lift', lift);
    expectDevice(['flip', 'servo'], 'servo', flip?.servo);
  },
  composed: composedGripper,
  simulate({ spec, clock, engine: { body, space, world, savepoint } }) {
    const { reach, takes } = spec;
    const items = Object.keys(world.items).map((item) => space.body(item));
    const before = savepoint?.recall<{ closed: boolean; load?: string }>();
    let closed = before?.closed ?? false;
    let wanted = closed;
    let doneAt = 0;
    let load = items.find((item) => item.name === before?.load);
    let jaws: Point3 | undefined;
    savepoint?.keep(() => ({ closed, load: load?.name }));

    const jawsNow = (): Point3 =>
      jawsAt(
        spec,
        (lift) => liftHeight(body.stance, lift),
        (servo) => Number(body.outputs.get(servo)),
      );
    const nearestItem = (): Body | undefined => {
      const gap = ({ stance, model }: Body): number => gapToJaws(body.stance, jawsNow(), stance, model.size.height);
      return items.filter((item) => !item.heldBy && gap(item) <= reach).sort((a, b) => gap(a) - gap(b))[0];
    };

    return {
      command(close) {
        if (close !== wanted) doneAt = clock.now() + takes;
        wanted = close;
      },
      // Whatever it holds now, it goes on holding.
      stop() {
        wanted = closed;
      },
      act() {
        if (closed === wanted || clock.now() < doneAt) return;
        closed = wanted;
        if (load) load.heldBy = undefined;
        load = closed ? nearestItem() : undefined;
        if (load) load.heldBy = body;
        space.settle();
      },
      follow(seconds) {
        const [from, to] = [jaws, load && jawsNow()];
        jaws = to;
        if (!load || !from || !to || (from.x === to.x && from.z === to.z)) return;
        const held = relativeTo(body.stance, load.stance);
        const z = Math.max(load.stance.z + to.z - from.z, load.footing(load.stance).z);
        if (space.shift(load, compose(body.stance, { ...held, x: held.x + to.x - from.x }), z, seconds)) return;
        // What is swung against something is knocked out of the jaws.
        load.heldBy = undefined;
        load = undefined;
        space.settle();
      },
      read: () => ({ closed, holding: load !== undefined }),
    };
  },
});

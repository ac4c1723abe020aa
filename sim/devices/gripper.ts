import { compose, distanceBetween } from '../../algorithms/geometry/pose.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import type { Body } from '../body.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

export function simulateGripper({ at, reach, takes }: SpecOf<'gripper'>, mount: Mount): SimulatedDevice {
  const { name, body, space, world, clock, savepoint } = mount;
  const items = Object.keys(world.items).map((item) => space.body(item));
  const before = savepoint?.recall<{ closed: boolean; load?: string }>();
  let closed = before?.closed ?? false;
  let wanted = closed;
  let doneAt = 0;
  let load = items.find((item) => item.name === before?.load);
  savepoint?.keep(() => ({ closed, load: load?.name }));

  const nearestItem = (): Body | undefined => {
    const jaws = compose(body.stance, at);
    const gap = ({ stance, model }: Body): number =>
      Math.hypot(distanceBetween(jaws, stance), stance.z + model.size.height / 2 - body.stance.z - at.z);
    return items.filter((item) => !item.heldBy && gap(item) <= reach).sort((a, b) => gap(a) - gap(b))[0];
  };

  return {
    actuator: {
      command(close) {
        if (typeof close !== 'boolean') throw new TypeError(`${name} takes true to close, or false to open`);
        if (close !== wanted) doneAt = clock.now() + takes;
        wanted = close;
      },
      // Whatever it holds now, it goes on holding.
      stop() {
        wanted = closed;
      },
    },
    act() {
      if (closed === wanted || clock.now() < doneAt) return;
      closed = wanted;
      if (load) load.heldBy = undefined;
      load = closed ? nearestItem() : undefined;
      if (load) load.heldBy = body;
      space.settle();
    },
    read: () => ({ closed, holding: load !== undefined }),
  };
}

import { toDegrees, wrapAngle } from '../algorithms/geometry/angles.ts';
import { compose, directionTo, distanceBetween } from '../algorithms/geometry/pose.ts';
import type { DeviceKinds } from '../core/contracts/define-device.ts';
import type { DeviceSpec } from '../core/contracts/device.ts';
import type { EventLog } from '../core/kernel/event-log.ts';
import type { Random } from '../core/kernel/random.ts';
import type { Spot } from '../core/kernel/robot.ts';
import type { Savepoint } from '../core/kernel/savepoint.ts';
import { show } from '../core/values/ports.ts';
import type { SpotOrName } from '../core/values/spot.ts';
import { specsOf } from '../devices/specs.ts';
import type { Body } from './body.ts';
import { type ScriptEntry, valuesToSet } from './script-entry.ts';
import type { Space } from './space.ts';
import { ROUNDING } from './step.ts';
import { locate } from './truth.ts';
import type { World } from './world.ts';

/** How many spots `scatter` draws before it gives up. */
const MOST_DRAWS = 200;

interface Stage {
  readonly world: World;
  readonly kinds: DeviceKinds;
  readonly space: Space;
  readonly log: EventLog;
  readonly random: Random;
  readonly savepoint?: Savepoint | undefined;
  setDevice(robot: string, device: string, values: Record<string, unknown>): void;
}

/** What came of an entry. */
interface Outcome {
  readonly robot: string;
  readonly text: string;
  readonly done: boolean;
}

interface SavedScript {
  readonly counts: Map<string, number>;
  /** By its index, each entry that has yet to fire. */
  readonly firesAt: Map<number, number>;
  /** By its index, when each entry that repeats is due again. */
  readonly dueAt?: Map<number, number>;
}

/** Fires each entry of a world's script when its time or its condition comes. */
export class Script {
  /** How many entries have fired, under each metric's name. */
  readonly counts = new Map<string, number>();
  readonly #stage: Stage;
  /** Each with the distance that will be left when it fires. */
  readonly #waiting = new Map<ScriptEntry, number>();
  readonly #dueAt = new Map<ScriptEntry, number>();

  constructor(stage: Stage) {
    this.#stage = stage;
    const { script } = stage.world;
    const before = stage.savepoint?.recall<SavedScript>();
    for (const [index, entry] of script.entries()) {
      if (entry.metric !== undefined) this.counts.set(entry.metric, before?.counts.get(entry.metric) ?? 0);
      if (!entry.if || (before && !before.firesAt.has(index))) continue;
      const firesAt = Math.max(0, this.#distanceLeft(entry)) * (1 - (entry.when?.covered ?? 0));
      this.#waiting.set(entry, before?.firesAt.get(index) ?? firesAt);
      this.#dueAt.set(entry, before?.dueAt?.get(index) ?? entry.at ?? 0);
    }
    const byIndex = (values: Map<ScriptEntry, number>) =>
      new Map([...values].map(([entry, value]) => [script.indexOf(entry), value]));
    stage.savepoint?.keep(
      (): SavedScript => ({
        counts: this.counts,
        firesAt: byIndex(this.#waiting),
        dueAt: byIndex(this.#dueAt),
      }),
    );
  }

  run(time: number): void {
    for (const [entry, firesAt] of this.#waiting) {
      const dueAt = this.#dueAt.get(entry) ?? 0;
      if (time + ROUNDING < dueAt || this.#distanceLeft(entry) > firesAt) continue;
      if (entry.every === undefined) this.#waiting.delete(entry);
      else this.#dueAt.set(entry, (entry.when ? time : dueAt) + entry.every);
      const { robot, text, done } = this.#perform(entry);
      this.#stage.log.add({ type: 'note', robot, path: 'world', level: done ? 'info' : 'warning', text });
      if (done && entry.metric !== undefined) this.counts.set(entry.metric, (this.counts.get(entry.metric) ?? 0) + 1);
    }
  }

  #distanceLeft({ when }: ScriptEntry): number {
    if (!when) return 0;
    return distanceBetween(this.#stage.space.body(when.robot).stance, this.#locate(when.near)) - when.within;
  }

  #perform({ set, battery, move, scatter }: ScriptEntry): Outcome {
    const { space, kinds, setDevice } = this.#stage;
    if (set) {
      const { robot, input, to } = set;
      const spec = space.body(robot).model.devices[input] as DeviceSpec;
      // `checkWorld` has refused any that does not fit.
      setDevice(robot, input, valuesToSet(kinds.get(spec.kind)?.settableOf(spec) ?? {}, to) as Record<string, unknown>);
      const text = `its ${spec.kind} ${input} is set to ${typeof to === 'object' || to === '' ? show(to) : to}`;
      return { robot, text, done: true };
    }
    if (battery) {
      const { robot, level } = battery;
      for (const name of specsOf(space.body(robot).model, 'battery').keys()) setDevice(robot, name, { level });
      return { robot, text: `its battery is set to ${Math.round(level * 100)} %`, done: true };
    }
    if (move) return this.#carry(space.body(move.robot), [this.#locate(move.to)], move.turn);
    const settings = scatter as NonNullable<typeof scatter>;
    const body = space.body(settings.robot);
    return this.#carry(body, this.#draw(body, settings), settings.turn);
  }

  *#draw(body: Body, { around, nearest, farthest, toward, spread, atLeast }: NonNullable<ScriptEntry['scatter']>) {
    const { random } = this.#stage;
    const centre = this.#locate(around);
    for (let draw = 0; draw < MOST_DRAWS; draw++) {
      const heading = (toward ?? directionTo(centre, body.stance)) + random.uniform(-spread, spread);
      const { x, y } = compose({ ...centre, heading }, { x: random.uniform(nearest, farthest), y: 0 });
      if (distanceBetween(body.stance, { x, y }) >= atLeast) yield { x, y };
    }
  }

  /** Sets a robot down on the first of `spots` that has room for it. */
  #carry(body: Body, spots: Iterable<Spot>, turn: number): Outcome {
    for (const { x, y, heading: given = body.stance.heading } of spots) {
      const heading = wrapAngle(given + turn);
      if (!this.#stage.space.relocate(body, { x, y, heading })) continue;
      const text = `is carried to (${x.toFixed(2)}, ${y.toFixed(2)}), facing ${Math.round(toDegrees(heading))} deg`;
      return { robot: body.name, text, done: true };
    }
    return { robot: body.name, text: 'is not carried away, as there is no room where it should go', done: false };
  }

  #locate(location: SpotOrName): Spot {
    return locate(location, this.#stage.world, this.#stage.space);
  }
}

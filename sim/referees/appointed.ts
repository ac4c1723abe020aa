import type { Appointment, Scrutiny } from '../../core/contracts/define-referee.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { Savepoint } from '../../core/kernel/savepoint.ts';
import { suggest } from '../../core/values/names.ts';
import type { Space } from '../space.ts';
import { truePoses } from '../true-poses.ts';
import type { World } from '../world.ts';
import type { Referee } from './referee.ts';

type Metrics = Record<string, number>;

/** Shows the truth to a user's referee. One that throws fails the run, since it can vouch for nothing. */
export function appoint({ referee, inputs }: Appointment, world: World, space: Space, savepoint?: Savepoint): Referee {
  const metrics: Metrics = { ...referee.metrics, ...savepoint?.recall<Metrics>() };
  savepoint?.keep(() => metrics);
  const truth = truthIn(world, space);
  let watchedAt: number | undefined;

  const ask = (moment: 'watch' | 'atEnd', time: number, own: Metrics): string | undefined => {
    try {
      const seconds = time - (watchedAt ?? time);
      const reason: unknown = referee[moment]({ inputs, metrics: own, time, seconds, ...truth } as never);
      if (!reason || typeof reason === 'string') return (reason as string) || undefined;
      if (reason instanceof Promise) reason.catch(() => undefined);
      throw new TypeError(`${moment} must return a reason as text, or nothing, and cannot be async`);
    } catch (error) {
      return `${referee.name} is broken: ${messageOf(error)}`;
    }
  };

  return {
    watch(time) {
      const foul = ask('watch', time, metrics);
      watchedAt = time;
      return foul;
    },
    verdict() {
      // On a copy, since a run may be resumed after its verdict.
      const final = { ...metrics };
      const failure = ask('atEnd', watchedAt ?? 0, final);
      const finite = Object.entries(final).filter(([, value]) => Number.isFinite(value));
      return { metrics: Object.fromEntries(finite), ...(failure && { failure }) };
    },
  };
}

function truthIn({ places }: World, space: Space): Pick<Scrutiny<never, never>, 'poseOf' | 'outputOf'> {
  const lack = (what: string, name: string, known: Iterable<string>): Error =>
    new Error(`there is no ${what} "${name}". ${suggest(String(name), known)}`);
  return {
    poseOf(name) {
      const place = Object.hasOwn(places, name) ? places[name] : undefined;
      if (place) return { x: place.x, y: place.y, z: 0, heading: place.heading ?? 0 };
      const poses = truePoses(space, (body) => String(name).startsWith(body.name));
      const pose = poses.find((candidate) => candidate.name === name);
      if (pose) return { x: pose.x, y: pose.y, z: pose.z, heading: pose.heading };
      const bodies = truePoses(space).map((candidate) => candidate.name);
      throw lack('place, item, robot or point', name, [...Object.keys(places), ...bodies]);
    },
    outputOf(robot, device) {
      const { outputs } = space.body(robot);
      const value = outputs.get(device);
      if (value === undefined) throw lack(`output of ${robot} called`, device, outputs.keys());
      return value;
    },
  };
}

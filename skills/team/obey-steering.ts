import { filter, map, startWith, switchMap, tap, timer } from 'rxjs';
import { z } from 'zod';
import { limit } from '../../algorithms/numbers.ts';
import { angularSpeed, defineSkill, duration, exchange, speed } from '../../core/index.ts';
import { pulsedDrive } from '../motion/pulsed-drive.ts';

/** The stream of messages by which one robot drives another. No state depends on it. */
export const STEERING = 'steering';

/** Metres a second. A slower wheel is pulsed, unless the base states its dead band. */
const LEAST_SPEED = 0.035;

const command = z.object({ forward: z.number().default(0), turn: z.number().default(0) });

/**
 * The child's half of `guide-child`. It never ends by itself.
 *
 * @example { race: [{ obey-steering: mother }, { meet: halt, among: [mother] }] }
 */
export const obeySteering = defineSkill({
  name: 'obey-steering',
  summary: 'Drives as another robot says until it is halted, and stands still whenever it does not hear that robot.',
  inputs: {
    guide: z.string().describe('The robot that steers it.'),
    freshFor: duration.positive().default('0.25 s').describe('It stops when the newest command is older.'),
    topPace: speed.positive().default('0.2 m/s').describe('The fastest that it drives, whatever it is told.'),
    topRate: angularSpeed.positive().default('60 deg/s').describe('The fastest that it turns.'),
  },
  drives: ['base'],
  approaches: true,
  repeatable: true,
  ends: 'never',
  talks: ({ guide }) => [exchange('await', STEERING, guide)],
  run({ inputs, base, link, clock, observe }) {
    const stale$ = timer(inputs.freshFor * 1000, clock.scheduler).pipe(map(() => ({ forward: 0, turn: 0 })));
    const drive = pulsedDrive({ base, clock, observe });
    const leastSpeed = base.spec.deadBand === undefined ? LEAST_SPEED : undefined;
    drive({});
    return link.messages(STEERING).pipe(
      filter(({ from }) => from === inputs.guide),
      map(({ data }) => command.safeParse(data).data),
      filter((twist) => twist !== undefined),
      switchMap((twist) => stale$.pipe(startWith(twist))),
      tap(({ forward, turn }) =>
        drive({ forward: limit(forward, inputs.topPace), turn: limit(turn, inputs.topRate) }, leastSpeed),
      ),
    );
  },
});

import { ignoreElements, interval, map, type Observable, takeWhile, tap, withLatestFrom } from 'rxjs';
import { BoxReckoning } from '../../algorithms/transport/reckoning.ts';
import { type Approach, closeOn, poseByBox, stageAt, virtualTarget } from '../../algorithms/transport/reforming.ts';
import { defineSkill, duration, length, type SkillContext } from '../../core/index.ts';
import { failAfter } from '../watchdog.ts';
import { formation } from './shared-inputs.ts';
import { LOST_AFTER, sightings } from './sightings.ts';

/** Seconds between two commands. Frames come more seldom, and dead reckoning bridges them. */
const PERIOD = 0.05;
/** Seconds for which it stages without seeing the box, since it may have to turn its camera away. */
const STAGES_BLIND = 6;

const patience = duration.positive().default('1 min').describe('It fails if it is not there in this time.');

type Context = SkillContext<{ patience: typeof patience }, 'tracker', 'base', 'box-lost'>;

const inTime = (work$: Observable<unknown>, { inputs, clock }: Pick<Context, 'inputs' | 'clock'>) =>
  failAfter(
    work$.pipe(ignoreElements()),
    clock,
    inputs.patience,
    `it has not reached its target by the box in ${inputs.patience} s`,
  );

/** After `blind` seconds without a sighting it stands, and emits `box-lost`. */
function track(approach: Approach, blind: number, context: Context): Observable<unknown> {
  const { base, clock, emit } = context;
  const reckoning = new BoxReckoning();
  const fixes$ = sightings(context).pipe(tap((seen) => seen && reckoning.fix(seen.time, poseByBox(seen.box))));
  const steering$ = interval(PERIOD * 1000, clock.scheduler).pipe(
    withLatestFrom(fixes$),
    map(() => {
      const now = clock.now();
      const isLost = now - (reckoning.fixedAt ?? -Infinity) > blind;
      const twist = isLost ? {} : approach(reckoning.at(now));
      reckoning.command(now, twist ?? {});
      base.drive(twist ?? {});
      if (isLost) emit('box-lost');
      return twist;
    }),
    takeWhile(Boolean),
  );
  return inTime(steering$, context);
}

/** The first virtual target. It goes by time, so it needs no sight of the box. @example { back-from-box: 70 cm } */
export const backFromBox = defineSkill({
  name: 'back-from-box',
  summary: 'Backs straight away from the box, so that it can turn without striking it.',
  inputs: { distance: length.positive().default('70 cm').describe('How far.'), patience },
  drives: ['base'],
  run(context) {
    const { inputs, base, clock } = context;
    base.drive({ forward: -base.spec.topSpeed });
    return inTime(clock.sleep(inputs.distance / base.spec.topSpeed), context);
  },
});

/** The second virtual target. @example { stage-behind-box: left } */
export const stageBehindBox = defineSkill({
  name: 'stage-behind-box',
  summary: 'Drives to the point straight behind its pushing place, and faces the box.',
  inputs: { ...formation, behind: length.positive().default('35 cm').describe('How far behind that place.'), patience },
  reads: ['tracker'],
  drives: ['base'],
  emits: ['box-lost'],
  run(context) {
    const { inputs, base } = context;
    return track(stageAt(virtualTarget(inputs, inputs.behind), base.spec.topSpeed), STAGES_BLIND, context);
  },
});

/** The third virtual target. @example { close-on-box: left } */
export const closeOnBox = defineSkill({
  name: 'close-on-box',
  summary: 'Drives up to its pushing place, until it touches the box.',
  inputs: { ...formation, patience },
  reads: ['tracker'],
  drives: ['base'],
  emits: ['box-lost'],
  run(context) {
    const { inputs, base } = context;
    return track(closeOn(virtualTarget(inputs), base.spec.topSpeed), LOST_AFTER, context);
  },
});

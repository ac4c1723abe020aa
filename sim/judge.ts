import type { Appointment } from '../core/contracts/define-referee.ts';
import type { EventLog } from '../core/kernel/event-log.ts';
import type { Savepoint } from '../core/kernel/savepoint.ts';
import { Collisions } from './collisions.ts';
import { appoint } from './referees/appointed.ts';
import { refereeKind } from './referees/index.ts';
import { panelOf, type Referee } from './referees/referee.ts';
import type { Space } from './space.ts';
import type { World } from './world.ts';

export type { Verdict } from './referees/referee.ts';

export interface JudgeOptions {
  readonly world: World;
  readonly referees?: readonly Appointment[] | undefined;
  readonly log: EventLog;
  readonly savepoint?: Savepoint | undefined;
}

/** Judges a run by its referees and its collisions. */
export function createJudge({ world, referees = [], log, savepoint }: JudgeOptions, space: Space): Referee {
  const referee = panelOf([
    world.referee &&
      refereeKind(world.referee).create(world.referee, space, savepoint?.open('referee'), log, world.earth),
    ...referees.map((own, index) => appoint(own, world, space, savepoint?.open(`referee ${index}`))),
  ]);
  const collisions = new Collisions(world, log, savepoint);
  return {
    watch(time) {
      collisions.note(space.contacts, time);
      const foul = referee.watch(time) ?? collisions.failure;
      space.contacts.length = 0;
      return foul;
    },
    verdict() {
      const verdict = referee.verdict();
      const metrics = { ...verdict.metrics, collisions: collisions.count };
      const [failure, contacts] = [verdict.failure ?? collisions.failure, collisions.reports];
      return { metrics, ...(failure && { failure }), ...(contacts.length > 0 && { contacts }) };
    },
  };
}

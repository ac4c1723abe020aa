import { type AnyEventObject, enqueueActions, log } from 'xstate';
import { z } from 'zod';
import { serve } from '../../algorithms/sharing/grants.ts';
import { type Ledger, record, release, statusOf, unique, without } from '../../algorithms/sharing/ledger.ts';
import { ANSWER, CLAIM, HAS_LEFT, ROLL_CALL, STATUS } from '../../algorithms/sharing/protocol.ts';
import { duration } from '../../core/index.ts';
import { defineMachine } from '../define-machine.ts';

interface Context {
  readonly ledger: Ledger;
  /** Whether a robot has told of an earlier coordinator, whose grants this one does not know. */
  readonly isSuccessor: boolean;
}

const send = (to: string, event: string, data: unknown) =>
  ({ type: 'send', params: { to, event, data, confirmed: true } }) as never;

/** An action that changes the ledger, serves it if grants are open, and reports any change. */
const updating = (isOpen: boolean, change: (ledger: Ledger, event: AnyEventObject) => Ledger) =>
  enqueueActions<Context, AnyEventObject, undefined>(({ context, event, enqueue }) => {
    const changed = change(context.ledger, event);
    const { ledger, answers } = isOpen ? serve(changed) : { ledger: changed, answers: [] };
    enqueue.assign({ ledger, isSuccessor: !isOpen && (context.isSuccessor || event.isRejoining === true) });
    for (const { robot, answer } of answers) enqueue(send(robot, ANSWER, answer));
    const status = statusOf(ledger);
    // A coordinator that has been resumed finds or loses its peers anew, and its log is to start with how things stand.
    const isNews =
      event.type.startsWith('peer-') || JSON.stringify(status) !== JSON.stringify(statusOf(context.ledger));
    if (isNews) enqueue.emit({ type: STATUS, ...status });
  });

const callRoll = enqueueActions<Context, AnyEventObject, undefined>(({ context: { ledger }, enqueue }) => {
  for (const robot of ledger.unheard) enqueue(send(robot, ROLL_CALL, {}));
  enqueue.emit({ type: STATUS, ...statusOf(ledger) });
});

const tellReleased = enqueueActions<Context, AnyEventObject, undefined>(({ event, enqueue }) =>
  enqueue(send(event.robot, ROLL_CALL, { isReleased: true })),
);

const eventsWhile = (isOpen: boolean) => ({
  [CLAIM]: {
    guard: 'isFromRobot',
    actions: updating(isOpen, (ledger, { from, data }) => record(ledger, from, data)),
  },
  [HAS_LEFT]: [
    {
      guard: 'namesRobot',
      actions: [tellReleased, updating(isOpen, (ledger, { robot }) => release(ledger, robot))],
    },
    { actions: log(`"${HAS_LEFT}" takes the name of a robot of the mission, as in { "robot": "porter-2" }`) },
  ],
  // What a lost robot has stays its own. It only gets nothing more, which it might never give back.
  'peer-lost': {
    actions: updating(isOpen, (ledger, { from }) => ({ ...ledger, lost: unique([...ledger.lost, from]).sort() })),
  },
  'peer-found': { actions: updating(isOpen, (ledger, { from }) => ({ ...ledger, lost: without(ledger.lost, from) })) },
});

const isRobot = (context: unknown, name: string): boolean => Object.hasOwn((context as Context).ledger.inside, name);

/**
 * A mission with `shared` things runs it by itself, on its coordinator.
 *
 * @example { machine: share-things, with: { capacities: { door: 1 }, robots: { left: [], right: [door] } } }
 */
export const shareThings = defineMachine({
  summary: 'Grants shared things to the robots that ask, in order and up to their capacities.',
  inputs: {
    capacities: z.record(z.string(), z.int().positive()).describe('How many robots may have each thing at once.'),
    robots: z.record(z.string(), z.array(z.string())).describe('Each robot, with the things that it starts inside.'),
    patience: duration.default('10 s').describe('A robot that is silent for this long is taken to be at its start.'),
  },
  guards: {
    isFromRobot: ({ context, event }) => isRobot(context, event.from),
    namesRobot: ({ context, event }) => isRobot(context, event.robot),
    allHaveAnswered: ({ context }) => (context.ledger as Ledger).unheard.length === 0,
    isFirst: ({ context }) => !context.isSuccessor,
  },
  delays: { patience: ({ context }) => context.patience * 1000 },
  config: {
    id: 'share-things',
    context: ({
      input: { capacities, robots },
    }: {
      input: Pick<Ledger, 'capacities'> & { robots: Ledger['inside'] };
    }) => ({
      ledger: { capacities, inside: robots, entries: [], unheard: Object.keys(robots), lost: [], released: [] },
      isSuccessor: false,
    }),
    initial: 'calling-the-roll',
    states: {
      'calling-the-roll': {
        entry: callRoll,
        on: eventsWhile(false),
        always: { guard: 'allHaveAnswered', target: 'granting' },
        after: { patience: { guard: 'isFirst', target: 'granting' } },
      },
      granting: { entry: updating(true, (ledger) => ledger), on: eventsWhile(true) },
    } as never,
  },
});

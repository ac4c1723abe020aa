import type { AnyEventObject } from 'xstate';
import { type Message, OPERATOR } from '../core/contracts/link.ts';
import { type Exchange, exchange } from '../core/contracts/talk.ts';
import type { Robot } from '../core/kernel/robot.ts';
import type { Data } from '../core/kernel/task.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { fillIn } from './references.ts';
import { actionsOf, type Found, repliesOf, type StateConfig, sendsOf } from './state-graph.ts';

type Action = (args: unknown, params: unknown) => void;

/** A peer cannot make a machine remember requests of more events than this. */
const MOST_UNANSWERED = 1000;

/** A message, or what a task emits, as an event. Its payload is `data`, and the payload's fields are the event's own too. */
export function eventOf({ event, from, data }: { event: string; from?: string; data?: unknown }): AnyEventObject {
  return { ...(isRecord(data) && data), type: event, from, data };
}

/** Gives a test of whether a message reaches a machine that was started with `inputs`. */
export function hearing(listensTo: readonly string[] | undefined, inputs: Data): (message: Message) => boolean {
  const heard = listensTo && [OPERATOR, ...(fillIn(listensTo, inputs) as string[])];
  // A teammate must not be able to forge XState's own events, such as a task's result.
  return ({ event, from }) => !event.startsWith('xstate.') && (!heard || heard.includes(from));
}

/** The actions `send` and `reply` of one run of a machine, which must `hear` each message before it acts on it. */
export function talkActions(robot: Robot): { send: Action; reply: Action; hear(message: Message): void } {
  const unanswered = new Map<unknown, Message>();
  return {
    hear(message) {
      if (message.request !== undefined) unanswered.set(message.event, message);
      if (unanswered.size > MOST_UNANSWERED) unanswered.delete(unanswered.keys().next().value);
    },
    send(_, params) {
      const { to, event, data, confirmed } = Object(params) as Data;
      if (typeof to !== 'string' || typeof event !== 'string')
        throw new Error('send needs the params "to" and "event"');
      if (confirmed) robot.talk.sendConfirmed(to, event, data);
      else robot.link.send({ from: robot.name, to, event, data });
    },
    reply(_, params) {
      const { event, data } = Object(params) as Data;
      const request = unanswered.get(event);
      if (!request) throw new Error(`no request "${event}" is waiting for a reply`);
      unanswered.delete(event);
      robot.talk.reply(request, data);
    },
  };
}

/** What one state says and awaits. An event that its skills emit counts as awaited too. */
export function exchangesOf(state: Found<StateConfig>, known: Data, listensTo?: readonly string[]): Exchange[] {
  const senders = (fillIn(listensTo, known) ?? [undefined]) as unknown[];
  return [
    ...sendsOf(state)
      .map(({ value }) => fillIn(value, known) as Data)
      .map(({ confirmed, event, to }) => exchange(confirmed ? 'send-confirmed' : 'send', event, to)),
    ...actionsOf(state).flatMap(({ value: { type, params } }) =>
      typeof params === 'function' && (type === 'send' || type === 'reply') ? [exchange(type, undefined)] : [],
    ),
    ...repliesOf(state).map(({ value }) => exchange('reply', fillIn(value.event, known))),
    ...Object.keys(state.value.on ?? {}).flatMap((event) => senders.map((peer) => exchange('await', event, peer))),
  ];
}

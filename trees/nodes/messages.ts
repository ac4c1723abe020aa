import { z } from 'zod';
import { exchange } from '../../core/contracts/talk.ts';
import { messageOf } from '../../core/files/problem.ts';
import { parsePort } from '../../core/values/ports.ts';
import { duration } from '../../core/values/quantities.ts';
import { defineNode } from '../define-node.ts';
import { scopeOf } from '../node.ts';

const peers = (...names: unknown[]) => ({ peers: names.filter((name) => typeof name === 'string') });

function isTrue(written: unknown): boolean {
  const parsed = parsePort(z.boolean(), written);
  return parsed.ok && parsed.value === true;
}

export const send = defineNode({
  name: 'send',
  summary: 'Sends a message and succeeds: at once if it is plain and may be lost, or else when it is confirmed.',
  inputs: {
    event: z.string().describe('What the message is called.'),
    to: z.string().describe('The robot that it is for.'),
    data: z.unknown().describe('Numbers, text, lists and objects to carry with it.'),
    confirmed: z.boolean().default(false).describe('Whether it must arrive, once and in order.'),
  },
  /** The confirmed message that it has sent. */
  memory: null as { to: string; number: number } | null,
  foresee: (_, { confirmed }) => ({ success: true, failure: isTrue(confirmed) }),
  outline: ({ event, to, confirmed }) => ({
    ...peers(to),
    talks: [exchange(isTrue(confirmed) ? 'send-confirmed' : 'send', event, to)],
  }),
  tick(node) {
    const { robot } = scopeOf(node);
    if (!node.memory && !node.input('confirmed')) {
      robot.link.send({ from: robot.name, to: node.input('to'), event: node.input('event'), data: node.input('data') });
      return 'success';
    }
    if (!node.memory) {
      const to = node.input('to');
      try {
        node.memory = { to, number: robot.talk.sendConfirmed(to, node.input('event'), node.input('data')) };
      } catch (error) {
        return node.fail(messageOf(error));
      }
    }
    const waiting = robot.talk
      .confirmation(node.memory.to, node.memory.number)
      .subscribe({ complete: () => node.wake() });
    node.hold(() => waiting.unsubscribe());
    return waiting.closed ? 'success' : 'running';
  },
});

export const receive = defineNode({
  name: 'receive',
  summary: 'Waits for a message and takes it. One that arrived earlier, while the tree was busy, counts too.',
  inputs: {
    event: z.string().describe('What the message is called.'),
    from: z.string().optional().describe('The robot that it must come from. By default, any.'),
    maxAge: duration.optional().describe('Passes over messages that arrived longer ago than this.'),
  },
  outputs: { data: z.unknown().describe('What it carries.'), from: z.string().describe('Who sent it.') },
  foresee: () => ({ success: true, failure: false }),
  outline: ({ event, from }) => ({ ...peers(from), talks: [exchange('await', event, from)] }),
  tick(node) {
    const sender = node.input('from');
    const since = scopeOf(node).robot.clock.now() - (node.input('maxAge') ?? Number.POSITIVE_INFINITY);
    const message = node.host.mailbox?.take(
      node.input('event'),
      ({ from, arrived }) => arrived >= since && (sender === undefined || from === sender),
    );
    if (!message) return 'running';
    if (node.host.mailbox?.overflowed.delete(message.event))
      node.host.warn(
        node.path,
        `confirmed "${message.event}" messages came faster than it took them, and some are lost`,
      );
    node.output('data', message.data);
    node.output('from', message.from);
    return 'success';
  },
});

export const reply = defineNode({
  name: 'reply',
  summary: 'Answers the request of that name which `receive` took last. Fails if there is none to answer.',
  inputs: {
    event: z.string().describe('What the request is called.'),
    data: z.unknown().describe('Numbers, text, lists and objects to answer with.'),
  },
  outline: ({ event }) => ({ talks: [exchange('reply', event)] }),
  tick(node) {
    const event = node.input('event');
    const request = node.host.mailbox?.unanswered.get(event);
    if (!request) return node.fail(`no request "${event}" is waiting for a reply. Take one with "receive" first`);
    try {
      scopeOf(node).robot.talk.reply(request, node.input('data'));
    } catch (error) {
      return node.fail(messageOf(error));
    }
    node.host.mailbox?.unanswered.delete(event);
    return 'success';
  },
});

import { z } from 'zod';
import { duration } from '../../core/quantities.ts';
import { defineNode } from '../define-node.ts';
import { scopeOf } from '../node.ts';

const peers = (...names: unknown[]) => ({ peers: names.filter((name) => typeof name === 'string') });

export const send = defineNode({
  name: 'send',
  summary: 'Sends a plain message, which the link may lose, and succeeds.',
  inputs: {
    event: z.string().describe('What the message is called.'),
    to: z.string().describe('The robot that it is for.'),
    data: z.unknown().describe('Numbers, text, lists and objects to carry with it.'),
  },
  foresee: () => ({ success: true, failure: false }),
  outline: ({ to }) => peers(to),
  tick(node) {
    const { link, name } = scopeOf(node).robot;
    link.send({ from: name, to: node.input('to'), event: node.input('event'), data: node.input('data') });
    return 'success';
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
  outline: ({ from }) => peers(from),
  tick(node) {
    const sender = node.input('from');
    const since = scopeOf(node).robot.clock.now() - (node.input('maxAge') ?? Number.POSITIVE_INFINITY);
    const letter = node.host.mailbox?.take(
      node.input('event'),
      ({ from, arrived }) => arrived >= since && (sender === undefined || from === sender),
    );
    if (!letter) return 'running';
    node.output('data', letter.data);
    node.output('from', letter.from);
    return 'success';
  },
});

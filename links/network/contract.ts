import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import type { Exchange, TeamSettings } from '../../core/contracts/talk.ts';

export const contractSchema = z.object({
  exchanges: z.array(z.object({ verb: z.string(), event: z.string().optional(), peer: z.string().optional() })),
  messages: z.record(z.string(), z.object({ data: z.unknown().optional(), reply: z.unknown().optional() })),
});

/** All that one robot says and awaits, with the payloads that its mission declares for those events. */
export type Contract = z.infer<typeof contractSchema>;

interface Party extends Contract {
  readonly name: string;
}

const SENDING = ['send', 'send-confirmed', 'request'];

export function contractOf(all: readonly Exchange[], messages: TeamSettings['messages']): Contract {
  const exchanges = [...new Map(all.map((one) => [JSON.stringify([one.verb, one.event, one.peer]), one])).values()];
  const used = Object.entries(messages).filter(([name]) => exchanges.some(({ event }) => event === name));
  return { exchanges, messages: Object.fromEntries(used) };
}

/**
 * Where a peer's contract does not fit ours, in sentences. `expected` is the peer as our own mission has it. What does
 * not fit there either, such as an event that a skill emits, is meant to be so.
 */
export function mismatches(ours: Party, theirs: Party, expected: Party): string[] {
  const between = (other: Party): string[] => [...unmet(ours, other), ...unmet(other, ours), ...unlike(ours, other)];
  const meant = new Set(between(expected));
  return [...new Set(between(theirs))].filter((gap) => !meant.has(gap));
}

/** What one party does that the other has no counterpart for. */
function unmet(one: Party, other: Party): string[] {
  const otherDoes = (verbs: readonly string[], wanted: string): boolean =>
    other.exchanges.some(
      ({ verb, event = wanted, peer = one.name }) =>
        verbs.includes(verb) && peer === one.name && (event === wanted || event.endsWith('*')),
    );
  return one.exchanges.flatMap(({ verb, event, peer = other.name }) => {
    if (peer !== other.name || event === undefined || verb === 'reply') return [];
    const gap = (verbs: readonly string[], does: string, lack: string): string[] =>
      otherDoes(verbs, event) ? [] : [`${one.name} ${does} ${peer}, which never ${lack}`];
    if (verb === 'await') return gap(SENDING, `awaits "${event}" from`, 'sends it');
    if (verb === 'meet') return gap(['meet'], `waits at "${event}" for`, 'comes there');
    if (verb === 'request') return gap(['reply'], `requests "${event}" of`, 'replies to it');
    return gap(['await'], `sends "${event}" to`, 'awaits it');
  });
}

function unlike(one: Party, other: Party): string[] {
  return Object.entries(one.messages).flatMap(([event, payloads]) =>
    (['data', 'reply'] as const).flatMap((part) => {
      const [a, b] = [payloads[part], Object.hasOwn(other.messages, event) ? other.messages[event]?.[part] : undefined];
      if (a === undefined || b === undefined || isDeepStrictEqual(structuredClone(a), structuredClone(b))) return [];
      return [
        `the ${part} of "${event}" is ${JSON.stringify(a)} for ${one.name}, but ${JSON.stringify(b)} for ${other.name}`,
      ];
    }),
  );
}

import { clamp } from '../../algorithms/numbers.ts';
import { MOST_TRANSITIONS, readStatuses, readTransitions } from '../../protocols/groot2.ts';
import type { Feed } from '../server/feed.ts';
import { readBlackboards } from './blackboards.ts';
import { type GrootClient, Refused } from './client.ts';
import type { Story } from './story.ts';

/** Seconds between two requests for the blackboards. */
const BLACKBOARD_POLL = 0.25;

/** Each call of the result brings the story up to date. `now` is the feed's clock. */
export async function startPolling(
  client: GrootClient,
  story: Story,
  feed: Feed,
  now: () => number,
): Promise<() => Promise<void>> {
  // Before 4.3.2 nothing is recorded, and only the statuses tell what happens.
  const records = await client.ask('record', 'start').then(
    () => true,
    (error) => (error instanceof Refused ? false : Promise.reject(error)),
  );
  const start = now();
  let blackboardsAt = Number.NEGATIVE_INFINITY;
  let isFirst = true;
  return async () => {
    const statuses = readStatuses(await client.ask('statuses'));
    const asked = now();
    const transitions = records ? [...readTransitions(await client.ask('transitions'))] : [];
    const hasGap = transitions.length >= MOST_TRANSITIONS;
    if (hasGap) story.note(feed.now, 'the tree changes faster than it can tell, so transitions are missing');
    if (isFirst || hasGap) story.catchUp(Math.max(feed.now, start), statuses);
    // The two clocks drift apart, but each transition has happened since the last request.
    for (const { microseconds, uid, status } of transitions)
      story.change(clamp(start + microseconds / 1e6, feed.now, now()), uid, status);
    // The statuses are older than any transition that has just come. Another client may have taken some before.
    if (transitions.length === 0) story.catchUp(asked, statuses);
    isFirst = false;
    feed.add({ t: Math.max(asked, feed.now), type: 'timer' });
    if (asked - blackboardsAt < BLACKBOARD_POLL) return;
    blackboardsAt = asked;
    const reply = await client.ask('blackboards', [...story.tree.blackboards.keys()].join(';'));
    for (const [path, entries] of readBlackboards(reply, story.tree.blackboards)) story.write(feed.now, path, entries);
  };
}

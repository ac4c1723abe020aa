import type { MissionDescription } from '../../core/contracts/description.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import { Feed } from './feed.ts';

/** A finding's trace, shown as a recording in which each step takes a second. */
export function feedOfFinding(description: MissionDescription, reason: string, events: readonly RunEvent[]): Feed {
  // A trace has no poses, so a map would only show the robots where they never were.
  const { world: _, ...logic } = description;
  const robots = logic.robots.map(({ model: _model, ...robot }) => robot);
  const feed = new Feed({
    source: 'recording',
    description: { ...logic, robots },
    ending: { status: 'failure', reason },
  });
  for (const event of events) feed.add(event, 'sparse');
  return feed;
}

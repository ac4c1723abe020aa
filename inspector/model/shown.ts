import type { RunEvent } from '../../core/kernel/event-log.ts';

/** The others only tell the time, or show by what they cause. A message that was sent and not lost has been delivered. */
export const isShown = (event: RunEvent): boolean =>
  event.type === 'message' ? event.phase !== 'delivered' : !['tick', 'timer', 'answer'].includes(event.type);

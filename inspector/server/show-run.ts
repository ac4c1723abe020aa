import { messageOf } from '../../core/files/problem.ts';
import { withoutSecrets } from '../../core/files/secrets.ts';
import type { Run } from '../../runtime/run.ts';
import type { Feed } from './feed.ts';
import { HoldBack } from './hold-back.ts';

/** Feeds a run to the page, and the page's commands to the run. Resolves when it has ended. */
export async function showRun(feed: Feed, run: Pick<Run, 'events' | 'control$' | 'command' | 'done'>): Promise<void> {
  const holdBack = new HoldBack(feed);
  feed.command = (command) => holdBack.obey(command) || run.command(command);
  run.events.subscribe((event) => {
    holdBack.hear(event);
    if (event.type === 'end') feed.update({ isEnding: true });
  });
  run.control$.subscribe((control) => holdBack.follow(control));
  const { status, reason } = await run.done.catch((error) => ({
    status: 'failure' as const,
    reason: withoutSecrets(messageOf(error)),
  }));
  feed.command = undefined;
  feed.update({ ending: { status, reason } });
}

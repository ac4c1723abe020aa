import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError, messageOf, startOf } from '../../core/files/problem.ts';
import { readBtlog } from '../../protocols/groot2.ts';
import { Feed, RECORDING_ROOM } from '../server/feed.ts';
import { Story } from './story.ts';
import { describeRemote, type RemoteTree, readRemoteTree } from './tree.ts';

/** About 30 million transitions. */
const LARGEST_LOG = 256 * 2 ** 20;

const unreadable = (file: string, why: string): InputError =>
  InputError.at(startOf(file), `Cannot read ${file}: ${why}.`);

/** A program wrote the XML, so a mistake in it is damage, and not for the user to edit. */
function treeOf(xml: string, file: string): RemoteTree {
  try {
    return readRemoteTree(xml, file);
  } catch (error) {
    throw unreadable(file, `its tree is damaged (${messageOf(error)}). Copy it again, as a binary file`);
  }
}

/** A log of BehaviorTree.CPP's FileLogger2, shown as a recording. It ends as its tree last did. */
export function feedOfBtlog(file: string): Feed {
  const stats = statSync(file, { throwIfNoEntry: false });
  const log = !stats?.isFile()
    ? 'there is no such file. Check the path'
    : stats.size > LARGEST_LOG
      ? `it is over the limit of ${LARGEST_LOG >> 20} MiB. Log a shorter run`
      : readBtlog(readFileSync(file));
  if (typeof log === 'string') throw unreadable(file, log);

  const tree = treeOf(log.xml, file);
  const feed = new Feed(
    { source: 'recording', description: describeRemote(basename(file), [tree]), isForeign: true },
    RECORDING_ROOM,
  );
  const story = new Story(tree, (event) => {
    feed.add(event);
    if (event.type !== 'node' || event.id !== 1) return;
    const status = event.status === 'success' || event.status === 'failure' ? event.status : undefined;
    feed.update({
      ending: { status: status ?? (event.status === 'halted' ? 'stopped' : 'cut off'), reason: event.reason },
    });
  });
  feed.update({ ending: { status: 'cut off' } });
  let damaged = 0;
  // The logger's clock is the wall's, which can be set back.
  for (const { microseconds, uid, status } of log.transitions)
    if (story.nodeOf(uid)) story.change(Math.max(feed.now, microseconds / 1e6), uid, status);
    else damaged += 1;
  if (damaged > 0) feed.update({ warning: `The log is damaged. Records of no node, which are left out: ${damaged}.` });
  return feed;
}

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as zeromq from 'zeromq';
import { readBlackboards } from '../../inspector/groot/blackboards.ts';
import { feedOfBtlog } from '../../inspector/groot/show-btlog.ts';
import { GrootStage } from '../../inspector/groot/show-groot.ts';
import { readRemoteTree } from '../../inspector/groot/tree.ts';
import { alertsOf } from '../../inspector/model/standing.ts';
import {
  readBlockingHooks,
  readBtlog,
  readHit,
  readReply,
  readStatuses,
  readTransitions,
  requestHeader,
} from '../../protocols/groot2.ts';
import { visit } from '../support/browser.ts';
import { emulateGroot2, twoFreePorts } from '../support/emulators/groot2.ts';
import { afterThisTest, eventually, serving } from '../support/inspector.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { checkout, folderWith } from '../support/project.ts';

const fixture = (name) => join(checkout, 'test/fixtures/groot2', name);
const expected = JSON.parse(readFileSync(fixture('expected.json'), 'utf8'));
const exchange = readFileSync(fixture('exchange.jsonl'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const bytesOf = (frames) => frames.map((hex) => Buffer.from(hex, 'hex'));
const replyTo = (note) => readReply(bytesOf(exchange.find((line) => line.note.startsWith(note)).reply));
const folder = folderWith();

describe("BehaviorTree.CPP's own log and exchange", () => {
  const log = readBtlog(readFileSync(fixture('run.btlog')));
  const tree = readRemoteTree(log.xml, 'run.btlog');

  test('the log gives exactly the transitions that a listener heard, and the page gets each', () => {
    const read = [...log.transitions];
    expect(read.map(({ uid, status }) => [uid, status])).toEqual(
      expected.transitions.map(({ uid, to }) => [uid, to.toLowerCase()]),
    );
    expect(
      new Set(read.map(({ microseconds }, index) => expected.transitions[index].epoch_us - log.start - microseconds)),
    ).toEqual(new Set([0, 1]));

    const told = feedOfBtlog(fixture('run.btlog'))
      .backlogs.sparse.reader()()
      .texts.map((text) => JSON.parse(text));
    const due = expected.transitions.flatMap(({ uid, from, to }) =>
      to !== 'IDLE' ? [[uid, to.toLowerCase()]] : from === 'RUNNING' ? [[uid, 'halted']] : [],
    );
    expect(told.map(({ id, status }) => [tree.nodes[id - 1].uid, status])).toEqual(due);
  });

  test('each instance of a subtree is drawn under its own node', () => {
    const byUid = (a, b) => a[0] - b[0];
    expect(tree.nodes.map(({ uid, name, type }) => [uid, name ?? type]).sort(byUid)).toEqual(
      expected.nodes.map(({ uid, name }) => [uid, name]).sort(byUid),
    );
    const parentOf = (uid) => tree.nodes[tree.nodes.find((node) => node.uid === uid).parent - 1].uid;
    expect([7, 10, 15, 18].map(parentOf)).toEqual([6, 9, 14, 17]);
  });

  test('two subtrees of one name each get their own body', () => {
    const call = (uid) => `<SubTree ID="Go" _fullpath="go" _uid="${uid}"/>`;
    const body = (uid) => `<BehaviorTree ID="Go" _fullpath="go"><Drive _uid="${uid}"/></BehaviorTree>`;
    const main = `<BehaviorTree ID="Main"><Sequence _uid="1">${call(2)}${call(4)}</Sequence></BehaviorTree>`;
    const { nodes } = readRemoteTree(`<root>${main}${body(3)}${body(5)}</root>`, 'twins');
    expect(nodes.map(({ uid }) => uid)).toEqual([1, 2, 3, 4, 5]);
  });

  test('the replies are read as they were meant', () => {
    expect(Buffer.from(requestHeader('tree', 0x0a0b0c01)).toString('hex')).toBe(exchange[0].frames[0]);
    expect(readStatuses(replyTo('status after that round').body).get(6)).toEqual({ status: 'idle', last: 'running' });
    const drains = exchange.filter(({ run, frames }) => run === 1 && frames[0].startsWith('0274'));
    const recorded = drains.flatMap(({ reply }) => [...readTransitions(readReply(bytesOf(reply)).body)]);
    expect(recorded.map(({ uid }) => uid)).toEqual(expected.transitions.slice(0, 123).map(({ uid }) => uid));
    expect(replyTo('remove it again')).toEqual({ error: 'Node ID not found' });
    expect(replyTo('program restarted').publisher).not.toBe(replyTo('status before').publisher);
    expect(readBlockingHooks(replyTo('hooks: one').body)).toEqual(new Set([8]));
    expect(readBlockingHooks(replyTo('hooks: disabled').body)).toEqual(new Set());
    expect(readHit(bytesOf(exchange.find(({ kind }) => kind === 'published').frames))).toBe(8);

    const all = exchange.find(({ frames }) => frames[0].startsWith('0242'));
    const boards = readBlackboards(readReply(bytesOf(all.reply)).body, tree.blackboards);
    expect(boards.get('')).toMatchObject({ big: '18446744073709551615', label: 'Küche ✓', offset: -7, ratio: 0.1 });
    expect([boards.get('GoTo::14'), boards.get('@')]).toEqual([{ drives: 2, pace: 1 }, {}]);
  });

  test('a log that is cut short opens as far as it goes, and any other file is refused with its cause', () => {
    const [whole, file] = [readFileSync(fixture('run.btlog')), join(folder, 'cut.btlog')];
    const opened = (bytes) => {
      writeFileSync(file, bytes);
      return feedOfBtlog(file);
    };
    expect(opened(whole.subarray(0, whole.length - 9 * 513 + 4)).status.ending.status).toBe('cut off');
    expect(() => opened(whole.subarray(0, 500))).toThrow(/cut\.btlog: it ends before its first transition/);
    expect(opened(Buffer.concat([whole, Buffer.alloc(90, 255)])).status.warning).toMatch(/damaged.*: 10\./);
    expect(() => opened(Buffer.from(whole).fill(0, 3000, 3512))).toThrow(/its tree is damaged .* Copy it again/);
    expect(() => opened('')).toThrow(/it is empty/);
    expect(() => opened('<root/>')).toThrow(/not a log of BehaviorTree\.CPP 4/);
  });
});

async function program(port, options) {
  const emulated = await emulateGroot2(port, options);
  afterThisTest(emulated.die);
  return emulated;
}

const drive = { robot: 'Patrol', path: 'round#1/drive#3' };
const until = (check) => eventually(() => expect(check()).toBe(true));

/** A stage, which is watching a free port. */
async function watching() {
  const port = await twoFreePorts();
  const stage = new GrootStage(zeromq, { host: '127.0.0.1', port });
  afterThisTest(() => stage.close());
  const { feed } = stage;
  const events = [];
  feed.added$.subscribe((event) => events.push(event));
  return {
    ...{ port, stage, feed, events },
    story: () => events.flatMap(({ type, name, status }) => (type === 'node' ? `${name} ${status}` : [])),
    notes: () => events.flatMap(({ text }) => text ?? []),
    forced: () => events.findLast(({ name }) => name === 'forced leaves')?.value,
    command: (given) => eventually(() => feed.command(given)),
  };
}

test('it pauses, steps and forces an emulated program, and follows it through its death and another tree', async () => {
  const { port, stage, feed, events, story, command } = await watching();
  let robot = await program(port);
  await command({ type: 'breakpoints', breakpoints: [drive] });
  await until(() => robot.hooks.has(3));
  let round = robot.round();
  await until(() => feed.status.control.isPaused);
  expect([feed.status.control.hit, story()]).toEqual([drive, ['round running', 'check success']]);
  await command({ type: 'step' });
  await until(() => feed.status.control.isPaused && story().at(-1) === 'drive running');
  // The hook is reached at each tick, and only the first pauses.
  await command({ type: 'resume' });
  expect(await round).toBe('SUCCESS');

  await command({ type: 'force', robot: 'Patrol', path: 'round#1/check#2', result: 'failure' });
  await until(() => robot.hooks.has(2));
  expect(await robot.round()).toBe('FAILURE');
  await until(() => events.findLast(({ key }) => key === 'rounds')?.value === 2);
  expect([[...robot.hooks.keys()], events.findLast(({ type }) => type === 'node').reason]).toEqual([
    [3],
    'check failed',
  ]);

  round = robot.round();
  await until(() => feed.status.control.isPaused);
  await robot.die();
  await until(() => /does not answer/.test(feed.status.outage) && !feed.command);
  robot = await program(port);
  await until(() => feed.status.outage === '' && robot.hooks.has(3) && !feed.status.control.isPaused);
  expect(story().at(-1)).toBe('round halted');

  await robot.die();
  robot = await program(port, { id: 'Other' });
  await until(() => feed.status.description.robots.map(({ name }) => name).join() === 'Other #2,Patrol');
  await command({ type: 'pause' });
  await until(() => robot.hooks.has(1));
  round = robot.round();
  await until(() => feed.status.control.isPaused && robot.hooks.has(1));
  await stage.close();
  expect([await round, robot.hooks.size]).toEqual(['SUCCESS', 0]);
  expect(events.map(({ t }) => t)).toEqual(events.map(({ t }) => t).sort((a, b) => a - b));
});

test('a force that is taken back, or whose run has ended, touches no later run', async () => {
  const { port, story, forced, command } = await watching();
  const robot = await program(port);
  await command({ type: 'force', ...drive, result: 'failure' });
  await until(() => robot.hooks.has(3) && forced()?.[drive.path] === 'failure');
  await command({ type: 'force', ...drive, result: null });
  await until(() => robot.hooks.size === 0);
  expect(await robot.round()).toBe('SUCCESS');

  await robot.tick();
  await until(() => story().slice(-4).join() === 'round success,round running,check success,drive running');
  await command({ type: 'force', ...drive, result: 'failure' });
  await until(() => robot.hooks.has(3));
  robot.halt();
  expect(await robot.round()).toBe('SUCCESS');
  await eventually(() => expect([forced(), robot.hooks.size]).toEqual([{}, 0]));
});

test('the pause of an idle tree shows, and can be taken back', async () => {
  const { port, feed, command } = await watching();
  const robot = await program(port);
  await command({ type: 'pause' });
  await until(() => feed.status.control?.isPaused === true && robot.hooks.has(1));
  await command({ type: 'resume' });
  await until(() => !feed.status.control.isPaused && robot.hooks.size === 0);
});

test('a pause does not outlast the heartbeat or its hook, and the breakpoint is set again', async () => {
  const { port, feed, command } = await watching();
  const robot = await program(port);
  await command({ type: 'breakpoints', breakpoints: [{ robot: 'Patrol', path: 'round#1/check#2' }] });
  const { now } = Date;
  afterThisTest(() => Object.assign(Date, { now }));
  const sleepOfTheComputer = () => Object.assign(Date, { now: () => now() + 6000 });
  for (const letGo of [sleepOfTheComputer, robot.answers.A]) {
    await until(() => robot.hooks.has(2));
    const round = robot.round();
    await until(() => feed.status.control.isPaused);
    letGo();
    expect(await round).toBe('SUCCESS');
    await until(() => !feed.status.control.isPaused && feed.status.outage === '');
  }
  await until(() => robot.hooks.has(2));

  robot.answers.I(JSON.stringify({ ...robot.hooks.get(2), uid: 3 }));
  await eventually(() => expect(alertsOf(feed.status)[0].text).toMatch(/Another client .* at round#1\/drive#3/));
});

test('an older program, whose UUID never changes, gets nothing that was meant for its last tree', async () => {
  const { port, feed, story, forced, command } = await watching();
  let robot = await program(port, { release: '4.6' });
  await command({ type: 'force', ...drive, result: 'failure' });
  await until(() => robot.hooks.has(3) && forced() !== undefined);
  await robot.die();
  robot = await program(port, { id: 'Other', release: '4.2' });
  await until(() => feed.status.description.robots[0].name === 'Other #2' && feed.status.outage === '');
  expect(forced()).toEqual({});

  expect(() => feed.command({ type: 'pause' })).toThrow(/4\.3\.2 .* can only be watched/);
  await robot.tick();
  await until(() => story().includes('drive running'));
  expect(robot.requests.filter((type) => !'ATrSB'.includes(type))).toEqual([]);
});

test('a tree of 2,000 nodes ends up right after a burst, and a blackboard that cannot be read ends nothing', async () => {
  const { port, feed, events, notes } = await watching();
  const robot = await program(port, { subtrees: 1000 });
  robot.blackboard.range = Number.POSITIVE_INFINITY;
  await until(() => events.some(({ key, value }) => key === 'range' && value === 'Infinity'));
  robot.answers.B = () => Promise.reject('no JSON for that type');
  await robot.round();
  const lastOfEach = () => new Map(events.flatMap(({ type, id, status }) => (type === 'node' ? [[id, status]] : [])));
  await eventually(() => expect([...lastOfEach().values()]).toEqual(Array(2003).fill('success')));
  await eventually(() => expect(notes()).toContain('its blackboards cannot be read: no JSON for that type'));
  expect(notes()).toContainEqual(expect.stringMatching(/transitions are missing/));
  await until(() => feed.status.outage === '');
});

describeWithPrograms('chromium-headless-shell')('the page', () => {
  test('shows a running program with no Stop, and a log', async () => {
    const port = await twoFreePorts();
    const robot = await program(port);
    const live = await visit((await serving(['inspect', '--groot', `127.0.0.1:${port}`, '--port', '0'])).url);
    await live.pick('Patrol', 'drive');
    await live.press('Breakpoint');
    await eventually(() => expect(robot.hooks.has(3)).toBe(true));
    void robot.round();
    await live.phase('Paused');
    await live.sees('Patrol', 'success', ['check']);
    await live.page.getByText('the robot may still be moving').waitFor();
    expect(await live.page.getByRole('button', { name: 'Stop', exact: true }).count()).toBe(0);
    await robot.die();
    await live.phase('No contact');

    const log = await visit((await serving(['inspect', fixture('run.btlog'), '--port', '0'])).url);
    await log.seek(0.22);
    await log.sees('Mission', 'running', [
      'mission',
      'go or recover',
      'guarded',
      'outbound',
      'Sequence',
      'Dock',
      'RetryUntilSuccessful',
      'align',
    ]);
  });
});

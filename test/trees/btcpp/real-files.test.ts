import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { replayRecording, traceTree } from '../../../verify/index.ts';
import { IN_THE_YARD, problemsOf, runText } from '../../support/missions.ts';
import { describeWithOutsideData, outsideData } from '../../support/outside-data.ts';
import { folderWith, marsupial, marsupialJson } from '../../support/project.ts';
import { file, load, subtree } from './xml.ts';

const PATIENCE_MS = 120_000;

test('a mission runs an XML tree whose leaves are standard skills, with inputs and outputs', async () => {
  const body = '<Sequence><Drive distance="{leg}"/><Wait for="1 s"/><Script code="twice := leg * 2"/></Sequence>';
  const mission = `${IN_THE_YARD}use: legs.xml
do: [{ subtree: Main, with: { leg: 20 cm }, into: { twice: total } }, log: went $total]`;
  expect(await runText(mission, { 'legs.xml': file(body) })).toMatchObject({ status: 'success', notes: ['went 0.4'] });
});

test('two files of a mission may include the same file', async () => {
  const using = (id) => `<root><include path="common.xml"/>${subtree(id, '<SubTree ID="Common"/>')}</root>`;
  const files = {
    'a.xml': using('A'),
    'b.xml': using('B'),
    'common.xml': `<root>${subtree('Common', '<AlwaysSuccess/>')}</root>`,
  };
  expect(await problemsOf('version: 1\nuse: [a.xml, b.xml]\ndo: [subtree: A, subtree: B]', files)).toEqual([]);
});

test('check finds two owners of one actuator, a key that nothing writes, and a dead branch', async () => {
  const body = `<Fallback>
<Parallel><Drive distance="1 m"/><Drive distance="{lenght}" _onSuccess="length := 1"/></Parallel>
<AlwaysSuccess/>
<AlwaysFailure/></Fallback>`;
  expect(await problemsOf(file(body), {}, 't.xml')).toEqual([
    expect.stringMatching(/^t.xml:2:34 error: .*could both drive base at once/),
    expect.stringMatching(/^t.xml:2:41 warning: "lenght" is read, but nothing writes it. Did you mean "length"/),
    expect.stringMatching(/^t.xml:4:1 warning: This branch can never run/),
  ]);
});

test(
  'check warns that the main tree is not settled, and run takes it from --tree, with keys from --set',
  async () => {
    const xml = `<root>${subtree('A', '<AlwaysFailure/>')}${subtree('B', `<AlwaysFailure _successIf="n == 3 && on && s == 'x'"/>`)}</root>`;
    expect((await problemsOf(xml, {}, 't.xml'))[0]).toMatch(/warning: The file does not say which tree to run.*A, B/);
    const flags = ['--tree', 'B', '--set', 'n=3', '--set', 'on=true', '--set', 's=x'];
    expect(await marsupialJson(['run', 't.xml', ...flags], folderWith({ 't.xml': xml }))).toMatchObject({
      status: 'success',
    });
  },
  PATIENCE_MS,
);

describe('a fault in a tree', () => {
  const drafts = subtree('Draft', '<Inverter><AlwaysFailure/><AlwaysSuccess/></Inverter>') + subtree('Empty', '');
  const severities = async (...given) => (await problemsOf(...given)).map((line) => line.split(/[ :]+/)[3]);

  test('is a warning if nothing reaches it, and else an error', async () => {
    expect(await severities(file('<AlwaysSuccess/>', drafts), {}, 't.xml')).toEqual(['warning', 'warning']);
    expect(await severities(file('<SubTree ID="Draft"/>', drafts), {}, 't.xml')).toEqual(['error', 'warning']);
    expect(load(file('<AlwaysSuccess/>', drafts)).tick()).toBe('success');
    expect(() => load(file('<AlwaysSuccess/>', drafts), { tree: 'Empty' })).toThrow(/error: .* exactly one node/);
  });

  test("is an error in a mission that calls it, whichever is the file's main tree", async () => {
    const files = { 't.xml': file('<SubTree ID="Draft"/>', drafts + subtree('Sound', '<AlwaysSuccess/>')) };
    const calling = (name) => severities(`version: 1\nuse: t.xml\ndo: { subtree: ${name} }`, files);
    expect(await calling('Sound')).toEqual(['warning', 'warning']);
    expect(await calling('Empty')).toEqual(['warning', 'error']);
  });
});

test(
  'an include is looked for in the working folder, and if missing stops only a real run',
  async () => {
    const xml = file('<SubTree ID="T"/>', '<include path="share/t.xml"/>');
    const helper = `<root>${subtree('T', '<AlwaysSuccess/>')}</root>`;
    const folder = folderWith({ 'trees/main.xml': xml, 'share/t.xml': helper });
    expect((await marsupial(['run', 'trees/main.xml'], folder)).code).toBe(0);
    const lack = /Cannot read .*share\/t.xml/;
    expect((await problemsOf(xml, {}, 't.xml'))[1]).toMatch(new RegExp(`warning: ${lack.source}`));
    expect(traceTree(xml)).toEqual([{ status: 'success', ticked: ['T:S'], halted: [] }]);
    expect(() => load(xml)).toThrow(new RegExp(`error: ${lack.source}`));
  },
  PATIENCE_MS,
);

test(
  "the release of Nav2 is a mission's key, or a flag that is recorded",
  async () => {
    const files = { 't.xml': file('<RoundRobin><AlwaysFailure/><AlwaysSuccess/></RoundRobin>') };
    const mission = 'version: 1\nnav2: rolling\nuse: t.xml\ndo: { subtree: Main }';
    expect((await runText(mission, files)).status).toBe('failure');
    const folder = folderWith(files);
    expect((await marsupial(['run', 't.xml', '--nav2', 'rolling', '--record', 'r.mcap'], folder)).code).toBe(1);
    expect((await replayRecording(join(folder, 'r.mcap'))).identical).toBe(true);
  },
  PATIENCE_MS,
);

describeWithOutsideData('trees from other projects', () => {
  const folder = join(outsideData, 'trees');
  const filesIn = (path) =>
    readdirSync(path, { recursive: true })
      .filter((name) => name.endsWith('.xml'))
      .map((name) => join(path, name));

  test(
    'all pass check',
    async () => {
      const files = filesIn(folder);
      const { code, problems } = await marsupialJson(['check', ...files]);
      expect(files.length).toBeGreaterThanOrEqual(33);
      expect([code, problems.filter(({ severity }) => severity === 'error')]).toEqual([0, []]);
    },
    PATIENCE_MS,
  );

  test(
    "each of Nav2's runs under --stub",
    async () => {
      const trees = filesIn(join(folder, 'navigation2')).filter((path) => basename(path) !== 'nav2_tree_nodes.xml');
      const others = {};
      for (const path of trees) {
        const { status } = await marsupialJson(['run', path, '--stub', '--ticks', '100']);
        if (status !== 'success') others[basename(path)] = status;
      }
      expect(trees).toHaveLength(15);
      // The first follows for ever. The second needs the inverted ArePosesNear to be false.
      expect(others).toEqual({ 'follow_point.xml': 'stopped', 'navigate_on_route_graph_w_recovery.xml': 'failure' });
    },
    PATIENCE_MS,
  );

  test(
    "Nav2's default tree recovers from a failed FollowPath, and fails without a plan",
    async () => {
      const run = (stub) =>
        marsupial(['run', join(folder, 'navigation2/navigate_to_pose_w_replanning_and_recovery.xml'), '--stub', stub]);
      const [recovers, fails] = [await run('FollowPath=FRRS'), await run('ComputePathToPose=F')];
      expect([recovers.code, fails.code]).toEqual([0, 1]);
      expect(recovers.stdout).toMatch(/FollowPath failure.*ClearLocalCostmap-Context success.*FollowPath success/s);
      expect(fails.stdout).toMatch(/failure after .*ComputePathToPose: its stub answered F/);
    },
    PATIENCE_MS,
  );
});

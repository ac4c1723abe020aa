import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import { runText } from '../support/missions.ts';
import { checkout, folderWith, marsupial, marsupialJson } from '../support/project.ts';
import { phasesOf, rowsOf, tracedRun } from '../support/traced-run.ts';

const shippedFile = (path) => readFileSync(join(checkout, 'missions/transport', path), 'utf8');

/** A short run, with some of the box's tags changed for ones that no robot knows. */
function runWithout(ids, timeout = 'timeout: 1 min', sight = 'camera') {
  const folder = folderWith({
    'unseen.yaml': shippedFile('transport.yaml').replace('timeout: 30 min', timeout),
    'worlds/hills.yaml': shippedFile('worlds/hills.yaml').replace(/id: (\d)/g, (text, id) =>
      ids.includes(Number(id)) ? `id: 10${id}` : text,
    ),
  });
  const settings = ['goalX=2.5', 'route=straight', `sight=${sight}`].flatMap((setting) => ['--set', setting]);
  return marsupialJson(['run', 'unseen.yaml', '--seed', '2', ...settings], folder);
}

describe('transport', () => {
  it('brings the box to its goal over the hills, and re-forms through three targets after a slip', async () => {
    const run = await tracedRun('transport', 1, 'goalX=6', 'goalY=3', 'route=straight', 'sight=stand-in');
    const box = rowsOf(run, 'box');
    expect(run.result.status).toBe('success');
    expect(Math.hypot(box.at(-1).x - 6, box.at(-1).y - 3)).toBeLessThan(1);
    expect(phasesOf(run, 'watcher').at(-1)).toBe('arrived');
    const states = run.result.transitions.map(({ state }) => state);
    expect(states).toEqual(expect.arrayContaining(['backing', 'staging', 'closing'].map((to) => `rearranging.${to}`)));
    const rounds = states.filter((state) => state === 'waiting.re-forming.both');
    expect(run.result.metrics.reformings).toBe(rounds.length);
    const heights = box.filter((_, index) => index % 50 === 0).map(({ z }) => z);
    const climb = heights.reduce((sum, z, index) => sum + Math.max(0, z - (heights[index - 1] ?? z)), 0);
    expect(run.result.metrics.climb).toBeCloseTo(climb, 1);
  });

  it('re-forms in one round when both pushers are out of place at once', async () => {
    const mission = shippedFile('transport.yaml')
      .replace('worlds/hills.yaml', 'hills')
      .replace('x: 0, y: 0.8 m', 'x: -0.1, y: 1.15 m')
      .replace('x: 0, y: -0.8 m', 'x: -0.1, y: -0.45 m');
    const command = ['run', 'both.yaml', '--set', 'goalX=2.5', '--set', 'route=straight', '--set', 'sight=stand-in'];
    const { status, transitions } = await marsupialJson(command, folderWith({ 'both.yaml': mission }));
    const entries = (wanted) => transitions.filter(({ state }) => state === wanted).map(({ robot }) => robot);
    expect(status).toBe('success');
    for (const state of ['waiting.slipped', 'rearranging.closing'])
      expect(entries(state).sort()).toEqual(['left-pusher', 'right-pusher']);
    expect(entries('waiting.re-forming.both')).toEqual(['watcher']);
  });

  it('stops within 2 s of losing sight of the box, and searches, re-forms and goes on', async () => {
    const faults = ['silence left-pusher.camera at 2s for 12s', 'turn watcher by 150deg at 28s'];
    const flags = faults.map((fault) => `--fault=${fault}`);
    const run = await tracedRun('transport', 2, 'goalX=4', 'route=straight', ...flags);
    const entered = (robot, state) => run.result.transitions.find((to) => to.robot === robot && to.state === state).t;
    const boxAt = (time) => rowsOf(run, 'box').find(({ t }) => t >= time);
    expect(run.result.status).toBe('success');
    expect(entered('left-pusher', 'rearranging.searching')).toBeLessThan(14);
    expect(entered('watcher', 'waiting.searching')).toBeGreaterThan(28);
    for (const [from, to] of [
      [4, 14],
      [30, 32],
    ])
      expect(distanceBetween(boxAt(from), boxAt(to))).toBeLessThan(0.03);
  });

  it('finds the box through a teammate that sees it', async () => {
    const runs = await Promise.all([runWithout([2, 3, 4]), runWithout([0, 1])]);
    expect(runs.map(({ status }) => status)).toEqual(['success', 'success']);
  });

  it('never pushes a box that nobody sees, though the stand-in would', async () => {
    const all = [0, 1, 2, 3, 4, 5, 6];
    const [blind, standIn] = [
      await runWithout(all, 'timeout: 4 s'),
      await runWithout(all, 'timeout: 1 min', 'stand-in'),
    ];
    expect(blind.metrics.travelled).toBe(0);
    expect(blind.transitions.at(-1)).toMatchObject({ robot: 'watcher', state: 'waiting.searching' });
    expect(standIn.status).toBe('success');
  });

  it('leads on from abeam of the box, where waiting would be for ever', async () => {
    const abeam = `version: 1
params: { terrain: 1, goalX: 0.6 m, goalY: 0 m }
world: hills
timeout: 2 s
robots:
  watcher:
    model: watcher
    start: { x: 1.2 m, y: 2.2 m }
    services: [find-route: { to: goal, method: straight }]
    do: await-box
  left-pusher: { model: pusher, start: { y: 0.8 m } }
  right-pusher: { model: pusher, start: { y: -0.8 m } }
`;
    expect((await runText(abeam)).status).toBe('success');
    expect((await runText(abeam.replace('x: 1.2 m, y: 2.2 m', 'x: 2.8 m, y: 0.6 m'))).status).toBe('timeout');
  });

  it('repeats exactly from its seed, and replays from the depths that it recorded', async () => {
    const folder = folderWith();
    const command = ['run', 'transport', '--set', 'goalX=2.5', '--json'];
    const runs = [await marsupial([...command, '--record', 'run.mcap'], folder), await marsupial(command, folder)];
    const [first, second] = runs.map(({ stdout }) => ({ ...JSON.parse(stdout), wallSeconds: 0 }));
    expect(first.status).toBe('success');
    expect(second).toEqual(first);
    const { stdout } = await marsupial(['replay', 'run.mcap', '--json'], folder);
    expect(JSON.parse(stdout).identical).toBe(true);
  });

  it('verifies completely and cleanly over a lossy link', async () => {
    const { stdout } = await marsupial(['verify', 'transport', '--link', 'lossy', '--json'], folderWith());
    expect(JSON.parse(stdout)).toMatchObject({ ok: true, complete: true, findings: [] });
  });
});

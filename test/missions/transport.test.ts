import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, folderWith, marsupial, marsupialJson } from '../support/project.ts';
import { phasesOf, rowsOf, tracedRun } from '../support/traced-run.ts';

describe('transport', () => {
  it('brings the box to its goal over the hills, and re-forms through three targets after a slip', async () => {
    const run = await tracedRun('transport', 1, 'goalX=6', 'goalY=3', 'route=straight');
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
    const mission = readFileSync(join(checkout, 'missions/transport/transport.yaml'), 'utf8')
      .replace('worlds/hills.yaml', 'hills')
      .replace('x: 0, y: 0.8 m', 'x: -0.1, y: 1.15 m')
      .replace('x: 0, y: -0.8 m', 'x: -0.1, y: -0.45 m');
    const command = ['run', 'both.yaml', '--set', 'goalX=2.5', '--set', 'route=straight'];
    const { status, transitions } = await marsupialJson(command, folderWith({ 'both.yaml': mission }));
    const entries = (wanted) => transitions.filter(({ state }) => state === wanted).map(({ robot }) => robot);
    expect(status).toBe('success');
    for (const state of ['waiting.slipped', 'rearranging.closing'])
      expect(entries(state).sort()).toEqual(['left-pusher', 'right-pusher']);
    expect(entries('waiting.re-forming.both')).toEqual(['watcher']);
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

import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { expect, test } from '@jest/globals';

const RULE = 'what-ships-uses-only-the-public-api';
const REFUSED = [
  'skills/motion/drive.ts -> core/kernel/queue.ts',
  'skills/watchdog.ts -> sim/body.ts',
  'machines/docking/child.ts -> core/kernel/queue.ts',
  'machines/docking/mother.ts -> machines/run-machine.ts',
  'missions/docking/referee.ts -> core/kernel/queue.ts',
  'missions/docking/kind.ts -> sim/body.ts',
];
const ALLOWED = [
  'skills/motion/turn.ts -> core/index.ts',
  'skills/motion/go-to.ts -> algorithms/pose.ts',
  'machines/bays/stowing.ts -> machines/define-machine.ts',
  'machines/run-machine.ts -> core/kernel/queue.ts',
  'missions/docking/index.ts -> missions/docking/kind.ts',
];

test('the layer check refuses a shipped skill, machine or system that imports a private module', () => {
  const folder = mkdtempSync(join(tmpdir(), 'marsupial-layers-'));
  const imports = [...REFUSED, ...ALLOWED].map((line) => line.split(' -> ') as [string, string]);
  const write = (file: string, text: string): void => {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  };
  for (const [, to] of imports) write(to, 'export type Thing = number;');
  // Even a type counts.
  for (const [from, to] of imports) write(from, `export type { Thing } from './${relative(dirname(from), to)}';`);

  const options = ['--config', resolve('.dependency-cruiser.cjs'), '--output-type', 'json', '.'];
  const { stdout } = spawnSync(resolve('node_modules/.bin/depcruise'), options, { cwd: folder, encoding: 'utf8' });
  rmSync(folder, { recursive: true });

  const violations: { from: string; to: string; rule: { name: string } }[] = JSON.parse(stdout).summary.violations;
  const found = violations.filter(({ rule }) => rule.name === RULE).map(({ from, to }) => `${from} -> ${to}`);
  expect(found.sort()).toEqual(REFUSED.toSorted());
  expect(violations.filter(({ from, to }) => ALLOWED.includes(`${from} -> ${to}`))).toEqual([]);
});

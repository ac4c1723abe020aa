import { folderWith, marsupial, marsupialJson } from '../support/project.ts';

const SLOW = 120_000;
const folder = folderWith({
  // Its wheels are larger than it knows, which takes it into the wall. Its slow motors only cost time.
  'park.yaml': `version: 1
world: { walls: [{ through: [{ x: 1.25, y: -1 }, { x: 1.25, y: 1 }] }] }
model:
  size: { length: 0.3, width: 0.26, height: 0.2 }
  devices:
    base: { kind: base, track: 0.22, topSpeed: 1, errors: { speed: -30 %, wheelSize: 10 %, platformGain: { within: 1 % } } }
    odometry: { kind: odometry }
do: { drive: 1 m }
`,
});

test.concurrent(
  'trials rank the hidden errors by what they cost',
  async () => {
    const { stdout } = await marsupial(
      ['trials', 'park.yaml', '--runs', '2', '--threads', '1', '--rank-errors'],
      folder,
    );
    expect(stdout).toMatch(/With no hidden error: 2 of 2 in [\d.]+ s\. With all: 0 of 2\./);
    expect(stdout).toMatch(/robot.base.wheelSize +0 of 2 +2 of 2 in [\d.]+ s +100.0%.*\nrobot.base.speed +2 of 2/);
    expect(stdout).toContain('robot.base.wheelSize costs the most runs.');
  },
  SLOW,
);

test.concurrent(
  'a sweep scales them, and the command that repeats a failure replays as identical',
  async () => {
    const words = ['trials', 'park.yaml', '--runs', '1', '--threads', '1', '--errors', '$by', '--sweep', 'by=0,2'];
    const { results } = await marsupialJson(words, folder);
    expect(results).toMatchObject([
      { status: 'success', errors: { robot: { 'base.speed': 0 } } },
      { status: 'failure', errors: { robot: { 'base.speed': -0.6 } } },
    ]);
    const again = await marsupialJson([...results[1].command.split(' ').slice(1), '--record', 'run.mcap'], folder);
    expect(again.seconds).toBe(results[1].seconds);
    expect((await marsupial(['replay', 'run.mcap'], folder)).stdout).toMatch(/identical/i);
  },
  SLOW,
);

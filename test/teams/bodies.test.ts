import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Create2Emulator } from '../support/emulators/create2.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { folderWith, marsupial } from '../support/project.ts';
import { missionFile, PATIENCE, start, startBroker, until } from '../support/team.ts';

const check = (name, body) => test.concurrent(name, body, PATIENCE);

describeWithPrograms('socat')('a robot with a body', () => {
  check("runs on its rig as one of a team, and the team's stop halts its emulated wheels", async () => {
    const [{ url }, base] = await Promise.all([startBroker('aedes'), Create2Emulator.open({})]);
    const file = missionFile(`
robots:
  rover: { model: rover, do: [receive: go, { drive: { distance: 500 m, silence: 1 min, patience: 1 min } }] }
  desk: { do: { send: go, to: rover, confirmed: true } }`);
    const rig = `version: 1\ndrivers: { create2: { port: ${base.path}, silence: 1 min } }`;
    const flags = ['--broker', url, '--rig', join(folderWith({ 'rig.yaml': rig }), 'rig.yaml')];
    const rover = start(['run', file, '--as', 'rover', ...flags]);
    try {
      expect(await start(['run', file, '--as', 'desk', '--broker', url]).ended).toBe(0);
      await rover.says(/drive/);
      await until(() => !base.wheels.isAtRest);
      await start(['stop', 'team', '--broker', url]).ended;
      await rover.says(/stopped after .* operator has stopped the team/);
      await until(() => base.wheels.isAtRest);
    } finally {
      await rover.ended;
      await base.close();
    }
  });

  check('stops in the world when its process is killed, and can attach again with the same model only', async () => {
    const { url } = await startBroker('aedes');
    const text = (model) =>
      `params: { far: 500 m }\nmodel: ${model}\ndo: { drive: { distance: $far, silence: 1 min } }`;
    const file = missionFile(text('rover'));
    const trace = join(dirname(file), 'trace.csv');
    const run = (mission, far) => start(['run', mission, '--as', 'robot', '--broker', url, '--set', `far=${far}`]);
    const world = start(['world', file, '--broker', url, '--trace', trace]);
    await run(missionFile(text('omni-rover')), '0m').says(/cannot attach to the world: their models of it differ/);
    const first = run(file, '500m');
    await first.says(/drive/);
    await sleep(1000);
    await first.kill();
    const [, goneAt] = await world.says(/([\d.]+) s +robot +is gone/);
    await sleep(1500);
    expect(await Promise.all([run(file, '0m').ended, world.ended])).toEqual([0, 0]);
    const rows = readFileSync(trace, 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((row) => row.split(','));
    const later = rows.filter(([t]) => Number(t) > Number(goneAt) + 1).map(([, , x]) => Number(x));
    expect(later[0]).toBeGreaterThan(0.01);
    expect(later.at(-1)).toBeCloseTo(later[0], 3);
  });

  check('shares one process and one world with its team, given a broker alone', async () => {
    const { url } = await startBroker('aedes');
    const file = missionFile(`
robots:
  rover: { model: rover, do: [{ meet: go, among: [desk] }, drive: 5 cm] }
  desk: { do: { meet: go, among: [rover] } }`);
    const result = await start(['run', file, '--broker', url, '--json']).result();
    expect(result).toMatchObject({ code: 0, metrics: { collisions: 0 } });
    expect(result.wallSeconds).toBeGreaterThan(0.9 * result.seconds);
  });
});

test.concurrent.each([
  ['run dock --as scuot', 'Did you mean "scout"?'],
  ['run dock --broker mqtt://me:se/cret@127.0.0.1', 'The broker is not a URL'],
  ['run dock --brokr=mqtt://me:secret@127.0.0.1', 'unknown option'],
  ['inspect mqtt://me:secret@127.0.0.1', 'me:***@'],
  ['stop --clear', 'Name the team'],
  ['stop --checkpoint round.checkpoint', 'go with --clear'],
  ['world dock', 'Name the broker'],
])(
  '"%s" is bad input',
  async (words, cause) => {
    const { code, stderr } = await marsupial(words.split(' '));
    expect([code, stderr.includes(cause), stderr.includes('cret')]).toEqual([2, true, false]);
  },
  PATIENCE,
);

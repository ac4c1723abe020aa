import { describeWithPrograms } from '../support/programs.ts';
import { missionFile, onlooker, PATIENCE, start, startBroker } from '../support/team.ts';

const mission = (lostAfter) =>
  missionFile(`
team: { lostAfter: ${lostAfter} }
robots:
  a: { do: [log: begun, { do: [{ receive: work, into: n }, log: did $n], repeat: 9 }] }
  b: { do: { receive: go } }`);
const check = (name, body) => test.concurrent(name, body, PATIENCE);
const work = (client, data) =>
  client.publish('marsupial/team/inbox/a', JSON.stringify({ v: 1, from: 'operator', to: 'a', event: 'work', data }));
const refusal = async (robot) => (await robot.says(/begun|Another process runs as a\./))[0];

describeWithPrograms('mosquitto')('a second process of one robot', () => {
  check('refuses to start, with --as or as the whole team, and says nothing as that robot', async () => {
    const [broker, file] = [await startBroker('aedes'), mission('10 s')];
    const run = (...more) => start(['run', file, '--broker', broker.url, ...more]);
    const { heard } = await onlooker(broker);
    await run('--as', 'a').says(/begun/);
    for (const second of [run('--as', 'a'), run()])
      expect([await refusal(second), await second.ended]).toEqual(['Another process runs as a.', 2]);
    const presences = heard.filter(({ topic }) => topic.includes('/presence/')).map(({ text }) => JSON.parse(text));
    expect(new Set(presences.map(({ boot, status }) => boot + status)).size).toBe(1);
  });

  check('takes over from one that was killed or is frozen, which does nothing more when it wakes', async () => {
    const [broker, file] = [await startBroker('mosquitto'), mission('3 s')];
    const run = () => start(['run', file, '--as', 'a', '--broker', broker.url]);
    const [operator, killed] = [await onlooker(broker), run()];
    await killed.says(/begun/);
    await killed.kill();
    const frozen = run();
    await frozen.says(/begun/);
    frozen.signal('SIGSTOP');
    work(operator, 1);
    const last = run();
    await last.says(/begun/);
    work(operator, 2);
    await last.says(/did 2/);
    const since = operator.heard.length;
    frozen.signal('SIGCONT');
    expect((await frozen.says(/did \d|another process has taken over as a/))[0]).toMatch(/taken over/);
    expect(await frozen.ended).toBe(1);
    work(operator, 3);
    await last.says(/did 3/);
    expect(operator.heard.slice(since).filter(({ text }) => text.includes('stopped'))).toEqual([]);
  });
});

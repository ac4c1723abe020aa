import { cpSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { viewerOf } from '../support/inspector.ts';
import { checkout, folderWith, marsupial, marsupialJson } from '../support/project.ts';
import { missionFile, PATIENCE, start, startBroker, until } from '../support/team.ts';

const edit = (file, from, to) => writeFileSync(file, readFileSync(file, 'utf8').replace(from, to));
const reload = (checkpoint, ...more) => marsupialJson(['reload', '--checkpoint', checkpoint, ...more]);
const count = (text, pattern) => text.match(pattern)?.length ?? 0;

test(
  'a running ward is changed twice, once wrongly, and every job has one outcome',
  async () => {
    const folder = folderWith();
    cpSync(join(checkout, 'missions/ward/maps'), join(folder, 'maps'), { recursive: true });
    const [file, checkpoint] = ['ward.yaml', 'saved'].map((name) => join(folder, name));
    cpSync(join(checkout, 'missions/ward/ward.yaml'), file);
    const small = ['porters=1', 'people=0', 'jobs=2'].flatMap((it) => ['--set', it]);
    const ward = start(['run', file, ...small, '--checkpoint', checkpoint, '--inspect', '0', '--log', 'json']);
    const [, url] = await ward.says(/Inspector: (\S+)/);
    const page = await viewerOf(url);
    await ward.says('job job-1: running');
    expect(statSync(`${checkpoint}.sock`).mode & 0o777).toBe(0o600);

    edit(file, '- set-latch: open', '- set-latch: open\n            - lgo: Signed for $task.name');
    expect(await reload(checkpoint)).toMatchObject({
      code: 2,
      problems: [{ file, message: expect.stringMatching(/"log"/) }],
    });
    expect(count(ward.output, /share-things -> granting/g)).toBe(1);

    edit(file, 'lgo', 'log');
    expect(await reload(checkpoint)).toMatchObject({ code: 0, status: 'reloaded', changes: [] });
    await until(() => JSON.stringify(page.status.description).includes('Signed for'));
    expect(await (await fetch(new URL(`/health${new URL(url).search}`, url))).json()).not.toMatchObject({
      status: 'ended',
    });
    page.ask({ type: 'command', command: { type: 'speed', speed: 'max' } });
    expect(await ward.ended).toBe(0);

    const lines = ward.stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const outcomes = lines.flatMap(({ job }) => (job?.number ? `${job.id} ${job.state} ${job.number}` : []));
    expect([...new Set(outcomes)]).toEqual(['job-1 done 1', 'job-2 done 2']);
    expect(lines.filter(({ msg }) => msg.startsWith('Signed for'))).toHaveLength(2);
    expect(lines.at(-1)).toMatchObject({ status: 'success', metrics: { delivered: 2, collisions: 0 } });
  },
  PATIENCE,
);

const skill = (word) => `import { defineSkill } from 'marsupial-robotics';
export const greet = defineSkill({ name: 'greet', summary: '', run: ({ log }) => log('${word}') });`;

test(
  'a reload takes new code, falls between at-most-once steps, runs no clean-up, and records on',
  async () => {
    const folder = folderWith({
      'mission.yaml': `version: 1
use: [greet.mjs]
do:
  repeat: forever
  finally: { log: cleaned }
  do: { at-most-once: true, do: [log: began, wait: 0.3 s, greet] }
`,
      'greet.mjs': skill('hello'),
    });
    const [file, code, checkpoint] = ['mission.yaml', 'greet.mjs', 'saved'].map((name) => join(folder, name));
    const run = start(['run', file, '--checkpoint', checkpoint, '--health', '0', '--record', join(folder, 'run.mcap')]);
    await run.says('hello');
    writeFileSync(code, 'process.exit(0);');
    expect(await reload(checkpoint)).toMatchObject({ code: 2, status: 'invalid' });
    writeFileSync(code, skill('howdy'));
    edit(file, 'use:', 'name: other\nuse:');
    expect(await reload(checkpoint)).toMatchObject({ code: 1, reason: expect.stringMatching(/must keep the name/) });
    edit(file, 'name: other\n', '');
    expect(await reload(checkpoint)).toMatchObject({ code: 0 });
    await run.says('howdy');
    expect(run.output).not.toMatch(/cleaned|cut off/);
    expect(await run.kill('SIGTERM')).toBe(0);
    expect(count(run.output, /began/g) - count(run.output, /hello|howdy/g)).toBeLessThanOrEqual(1);
    expect(statSync(join(folder, 'run.2.mcap')).size).toBeGreaterThan(0);
    expect(await marsupial(['reload', '--checkpoint', checkpoint])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/No "marsupial run" is using/),
    });
  },
  PATIENCE,
);

test(
  'a team is changed one robot at a time, and each confirmed message arrives once, in order',
  async () => {
    const team = missionFile(`robots:
  scout:
    do: [set: { n: 0 }, { repeat: forever, do: [set: { n: $(n + 1) }, { send: item, to: desk, data: $n, confirmed: true }, wait: 0.1 s] }]
  desk:
    do: { repeat: forever, do: [{ receive: item, into: got }, log: old $got] }
`);
    const { url } = await startBroker('embedded');
    const as = (robot) => start(['run', team, '--as', robot, '--broker', url, '--checkpoint', `${team}.${robot}`]);
    const [scout, desk] = [as('scout'), as('desk')];
    await desk.says('old 2');
    edit(team, 'old $got', 'new $got');
    edit(team, '0.1 s', '0.2 s');
    for (const robot of ['desk', 'scout']) expect(await reload(`${team}.${robot}`)).toMatchObject({ code: 0 });
    const before = count(desk.output, /new \d/g);
    await until(() => count(desk.output, /new \d/g) > before + 2);
    expect(await Promise.all([scout.kill('SIGTERM'), desk.kill('SIGTERM')])).toEqual([0, 0]);
    const numbers = [...desk.output.matchAll(/(?:old|new) (\d+)/g)].map(([, number]) => Number(number));
    expect(numbers).toEqual(numbers.map((_, index) => index + 1));
  },
  PATIENCE,
);

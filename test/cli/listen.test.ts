import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeSentence } from '../../protocols/nmea.ts';
import { encodeLd19Frame } from '../support/device-side/ld19.ts';
import { afterTest, openPty, repeat } from '../support/drivers.ts';
import { ld19Turn } from '../support/lasers.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { checkout, command, folderWith, marsupial } from '../support/project.ts';
import { until } from '../support/pty.ts';

const [, documentedDriver] = /```ts\n(\/\/ sonar\.ts.*?)```/s.exec(
  readFileSync(join(checkout, 'docs/guide/drivers.md'), 'utf8'),
);
const log = encodeSentence('GPGLL,4830.0,N,01115.0,W,,A') + encodeSentence('HEHDT,4.5,T');
const folder = folderWith({
  'sonar.ts': documentedDriver,
  'long.log': log.repeat(10_000),
  'wide.log': Buffer.from(`\uFEFF${log}`, 'utf16le'),
  'empty.log': '',
  'ld19.bin': Buffer.concat([1, 2].flatMap(ld19Turn).map(encodeLd19Frame)),
  'nothing.ts': 'export const answer = 42;',
  'exit.mjs': `
    import { attachDriver } from '${checkout}dist/modules/drivers/attach.js';
    import { importModule } from '${checkout}dist/modules/language/import-module.js';
    const { sonar } = await importModule('sonar.ts');
    const settings = { port: process.argv[2], baud: 300, silence: 60, offset: 0 };
    const { devices, ready } = attachDriver(sonar, settings, { input() {}, now: () => 0 }, new Map());
    await ready;
    process.on('exit', () => devices.buzzer.actuator.stop('emergency'));
    for (let count = 0; count < 100; count++) devices.buzzer.actuator.command(true);
    process.exit(1);`,
});
const listen = (...words) => marsupial(['listen', ...words], folder);
const linesOf = (text) =>
  text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
const samples = [
  { device: 'gps', latitude: 48.5, longitude: -11.25 },
  { device: 'compass', heading: 4.5, reference: 'true' },
];

function launch(...words) {
  const child = spawn(process.execPath, words, { cwd: folder });
  const running = { child, stdout: '', stderr: '', code: once(child, 'close').then(([code]) => code) };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (running[stream] += text));
  afterTest(() => child.kill('SIGKILL'));
  return running;
}

test('a capture is decoded to its end, with no sample dropped', async () => {
  const { code, stdout } = await listen('nmea', 'long.log', '--json');
  expect(code).toBe(0);
  expect(linesOf(stdout)).toHaveLength(20_000);
  expect(linesOf(stdout).slice(-2)).toEqual(samples);
});

test('a log saved as UTF-16 gives the same samples', async () => {
  expect(linesOf((await listen('NMEA', 'wide.log', '--json')).stdout)).toEqual(samples);
});

test('a scan is summed up for a person, and an empty capture is remarked on', async () => {
  expect((await listen('ld19', 'ld19.bin')).stdout).toMatch(
    /^laser: beams=450 returns=4\d\d nearest=0.500m at=8\d\.\ddeg\n$/,
  );
  expect(await listen('nmea', 'empty.log')).toEqual({
    code: 0,
    stdout: '',
    stderr: 'empty.log holds no samples for nmea.\n',
  });
});

test.each([
  ['nmae long.log', /no driver "nmae". Did you mean "nmea"/],
  ['nmea missing.log', /no port or file missing.log/],
  ['nmea long.log --baud fast', /"baud" of nmea is wrong/],
  ['nmea long.log --set declinaton=3deg', /Did you mean "declination"/],
  ['mine long.log --use nothing.ts', /exports no driver/],
])('listen %s is refused with the reason', async (words, reason) => {
  expect(await listen(...words.split(' '))).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(reason) });
});

describeWithPrograms('socat')('the driver in the docs', () => {
  async function board() {
    const pty = await openPty();
    repeat(20, () => pty.received.includes('START\n') && pty.write('R1x3\r\nR125\r\n'));
    return pty;
  }

  test('is listened to through an unplugging, and its actuator is stopped on Ctrl-C', async () => {
    const pty = await board();
    const flags = ['--use', 'sonar.ts', '--set', 'offset=25cm', '--set', 'silence=1min', '--json'];
    const running = launch(command, 'listen', 'sonar', pty.path, ...flags);
    await until(() => running.stdout.includes('\n'));
    expect(linesOf(running.stdout)[0]).toEqual({ device: 'sonar', range: 1 });
    await pty.unplug();
    await until(() => running.stderr.includes('was unplugged'));
    await pty.plugIn();
    await until(() => running.stderr.includes('works again'));
    running.child.kill('SIGINT');
    expect(await running.code).toBe(0);
    await until(() => String(pty.received).endsWith('START\nB0\n'));
  });

  test("gets its stop onto the wire from the process's exit handler, past the commands that wait", async () => {
    const pty = await board();
    expect(await launch('exit.mjs', pty.path).code).toBe(1);
    await until(() => String(pty.received).endsWith('B0\n'));
    expect(pty.received.length).toBeLessThan(60);
  });
});

import { execFileSync, spawn } from 'node:child_process';
import { chmodSync, closeSync, constants, openSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { examinePort, findPorts } from '../../drivers/serial/examine-port.ts';
import { encodeSentence } from '../../protocols/nmea.ts';
import { afterTest, openPty, repeat } from '../support/drivers.ts';
import { Create2Emulator } from '../support/emulators/create2.ts';
import { emulateLd19 } from '../support/lasers.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { checkout, execute, folderWith, marsupialJson } from '../support/project.ts';
import { until } from '../support/pty.ts';

const NO_FIX = encodeSentence('GPGGA,,,,,,0,,,,M,,M,,');

async function talking(say) {
  const pty = await openPty();
  repeat(50, () => pty.write(say(pty)));
  return pty;
}

test('ports are found by their lasting names, without the console or those that have no chip', () => {
  const root = folderWith({
    ...Object.fromEntries(['ttyUSB0', 'ttyACM1', 'ttyS0', 'ttyS1', 'ttyS2', 'tty3'].map((name) => [`dev/${name}`, ''])),
    'dev/serial/by-id/other': '',
    'sys/class/tty/ttyS1/type': '4\n',
    'sys/class/tty/ttyS2/type': '0\n',
    'sys/class/tty/console/active': 'tty1 ttyS0\n',
  });
  symlinkSync('../../ttyUSB0', join(root, 'dev/serial/by-id/usb-u-blox'));
  const expected = ['serial/by-id/usb-u-blox', 'ttyACM1', 'ttyS1'];
  expect(findPorts(root)).toEqual(expected.map((name) => join(root, 'dev', name)));
});

describeWithPrograms('socat')('doctor', () => {
  test('says what is on each port, and sends nothing to any', async () => {
    const ptys = [await talking(() => NO_FIX), await openPty(), await talking(() => '512 14\r\n'), await openPty()];
    emulateLd19(ptys[1]);
    const plainFile = join(folderWith({ notes: '' }), 'notes');
    const paths = [...ptys.map(({ path }) => path), `${ptys[0].path}9`, plainFile];
    expect(await marsupialJson(['doctor', ...paths, '--seconds', '1.5'])).toMatchObject({
      code: 1,
      ok: false,
      ports: [
        { status: 'working', driver: 'nmea' },
        { status: 'working', driver: 'ld19' },
        { status: 'working', message: expect.stringContaining('text such as "512 14"') },
        { status: 'silent', message: expect.stringContaining('TX') },
        { status: 'cannot-open', message: expect.stringContaining('does not exist') },
        { status: 'cannot-open', message: expect.stringContaining('is not a serial port') },
      ],
    });
    expect(ptys.map(({ received }) => received.length)).toEqual([0, 0, 0, 0]);
  });

  test('with --driver, greets a base without moving it, and tells it from a port that stays silent', async () => {
    const [robot, mute] = [await Create2Emulator.open(), await openPty()];
    afterTest(() => robot.close());
    expect(
      (await marsupialJson(['doctor', robot.path, mute.path, `${mute.path}9`, '--driver', 'create2'])).ports,
    ).toMatchObject([
      { status: 'working', driver: 'create2', baud: 115_200 },
      { status: 'failing', message: expect.stringContaining('has been silent') },
      { status: 'cannot-open' },
    ]);
    await until(() => robot.mode === 'off');
    expect(robot.heard.filter(({ left, right }) => left || right)).toEqual([]);
  });

  test('finds the right baud rate', async () => {
    // A pseudo-terminal has no real rate, so the device garbles its own bytes when the host has set another.
    const rateOf = ({ path }) => Number(execFileSync('stty', ['-F', path, 'speed']));
    const pty = await talking((self) => (rateOf(self) === 9600 ? NO_FIX.repeat(3) : '\xf8\x00\x80'));
    const diagnosis = await examinePort(pty.path, { baud: 4800, seconds: 2.5 });
    expect(diagnosis).toMatchObject({ status: 'wrong-baud', baud: 9600, driver: 'nmea' });
    expect(diagnosis.message).toMatch(/no sense at 4800 baud.*Set baud to 9600/);
  });

  test('takes no noise for a device', async () => {
    const [noise] = fc.sample(fc.noBias(fc.uint8Array({ minLength: 16_384, maxLength: 16_384 })), 1);
    const pty = await talking(() => noise);
    expect(await examinePort(pty.path, { seconds: 20 })).toMatchObject({ status: 'unknown' });
  });

  test('names the program that has a port open', async () => {
    const pty = await openPty();
    const descriptor = openSync(pty.path, constants.O_RDWR | constants.O_NOCTTY);
    const holder = spawn('sleep', ['100'], { stdio: [descriptor, 'ignore', 'ignore'] });
    closeSync(descriptor);
    afterTest(() => holder.kill());
    const { status, message } = await examinePort(pty.path, { seconds: 1 });
    expect([status, message]).toEqual(['in-use', expect.stringContaining(`in use by sleep (pid ${holder.pid})`)]);
  });

  test('explains a missing permission', async () => {
    const pty = await openPty();
    chmodSync(dirname(pty.path), 0o755);
    chmodSync(pty.path, 0o060);
    // Root may open anything, so it becomes nobody once the code is loaded.
    const script = `
      import 'serialport';
      import { examinePort } from './dist/modules/drivers/serial/examine-port.js';
      await examinePort(process.argv[1] + '9', { seconds: 1 });
      if (process.getuid() === 0) process.setgroups([]), process.setgid(65534), process.setuid(65534);
      console.log((await examinePort(process.argv[1], { seconds: 1 })).message);`;
    const { stdout } = await execute(process.execPath, ['--input-type=module', '-e', script, pty.path], checkout);
    expect(stdout).toMatch(/no permission to open .*tty\. (Run "sudo usermod -aG \w+ \$USER"|Give it to the group)/);
  });
});

import { setTimeout as sleep } from 'node:timers/promises';
import { defineSerialDriver } from '../../drivers/serial/define-serial-driver.ts';
import { Port } from '../../drivers/serial/port.ts';
import { lineDecoder } from '../../protocols/decoder.ts';
import { afterTest, openDriver, openPty, repeat } from '../support/drivers.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { until } from '../support/pty.ts';

/** A motor that reports `=<number>`. */
const motor = (more = {}) =>
  defineSerialDriver({
    name: 'motor',
    summary: 'For tests.',
    baud: 115_200,
    silence: 60,
    devices: () => ({ gauge: { kind: 'input' }, motor: { kind: 'output', actuator: true } }),
    talk({ line, publish }) {
      const decode = lineDecoder();
      return {
        connected() {
          line.write('hello\n');
          line.every(0.02, () => line.write('ping\n', 'ping'));
        },
        receive(bytes) {
          for (const text of decode(bytes)) {
            if (text === 'boom') throw new Error('It reports a fire.');
            if (/^=\d+$/.test(text)) publish('gauge', { value: Number(text.slice(1)) });
          }
        },
        closing: () => line.write('bye\n'),
        actuators: {
          motor: { command: (speed) => line.write(`go ${speed}\n`, 'go'), stop: () => line.writeNow('stop\n', 'go') },
        },
      };
    },
    ...more,
  });

const heard = (pty) => String(pty.received).split('\n').slice(0, -1);
const orders = (pty) => heard(pty).filter((text) => text !== 'ping');
const greetings = (pty) => heard(pty).filter((text) => text === 'hello').length;

async function working(settings = {}) {
  const pty = await openPty();
  const hush = repeat(10, () => pty.write('=7\n'));
  const driver = openDriver(motor(), { port: pty.path, ...settings });
  expect(await driver.ready).toBeUndefined();
  return { pty, hush, ...driver };
}

describeWithPrograms('socat')('a serial line', () => {
  test('a device is greeted, kept alive and heard', async () => {
    const { pty, samples } = await working();
    await until(() => heard(pty).length > 3);
    expect(heard(pty).slice(0, 3)).toEqual(['hello', 'ping', 'ping']);
    expect(samples.gauge[0]).toEqual({ value: 7 });
  });

  test('closing sends the stop and the farewell first, and frees the port', async () => {
    const { pty, devices, close } = await working();
    devices.motor.actuator.command(5);
    await until(() => heard(pty).includes('go 5'));
    await close();
    await until(() => heard(pty).includes('bye'));
    expect(orders(pty)).toEqual(['hello', 'go 5', 'stop', 'bye']);
    await (await Port.open(pty.path, 9600)).close();
  });

  test('a stop overtakes a flood of commands, and none of them follows it', async () => {
    const { pty, devices, close } = await working({ baud: 1200 });
    for (let speed = 0; speed < 2000; speed++) devices.motor.actuator.command(speed);
    devices.motor.actuator.stop('emergency');
    await close();
    await until(() => heard(pty).includes('bye'));
    const stopAt = orders(pty).indexOf('stop');
    expect(stopAt).toBeLessThan(100);
    expect(orders(pty).slice(stopAt)).toEqual(['stop', 'stop', 'bye']);
  });

  test('every unplugging in mid-stream is noticed, and the device is greeted afresh when it is back', async () => {
    const { pty, faults } = await working();
    for (let round = 1; round <= 3; round++) {
      await until(() => greetings(pty) === round);
      await pty.unplug();
      await until(() => faults.motor.at(-1));
      expect(faults.motor.at(-1)).toMatch(/tty (was unplugged|does not exist)/);
      await pty.plugIn();
      await until(() => faults.motor.at(-1) === undefined);
    }
  });

  test('waiting for an unplugged device takes next to no CPU', async () => {
    const { pty, hush, faults } = await working();
    hush();
    await pty.unplug();
    await until(() => faults.gauge.length > 0);
    const before = process.cpuUsage();
    await sleep(1000);
    const { user, system } = process.cpuUsage(before);
    expect((user + system) / 1e6).toBeLessThan(0.4);
  });

  test('a device that falls silent is told to stop, fails with the reason, and recovers when it speaks', async () => {
    const { pty, hush, faults } = await working({ silence: '0.5 s' });
    hush();
    await until(() => faults.gauge.at(-1) && greetings(pty) > 1);
    expect(faults.gauge.at(-1)).toMatch(/has been silent for 0.5 s/);
    expect(orders(pty).slice(0, 4)).toEqual(['hello', 'stop', 'bye', 'hello']);
    repeat(10, () => pty.write('=8\n'));
    await until(() => faults.gauge.at(-1) === undefined);
  });

  test('bytes that make no sense do not count as life', async () => {
    const pty = await openPty();
    repeat(5, () => pty.write('\xf8\x80\x00'));
    const { faults } = openDriver(motor({ startUp: 0.3 }), { port: pty.path, silence: 0.3 });
    await until(() => faults.gauge.some((fault) => /nothing that makes sense at 115200 baud/.test(fault)));
    expect(faults.gauge).not.toContain(undefined);
  });

  test("a throw in a driver stops its actuators and becomes its devices' fault", async () => {
    const { pty, faults } = await working();
    pty.write('boom\n');
    await until(() => heard(pty).includes('stop'));
    expect(faults.motor[0]).toBe('It reports a fire.');
  });

  test('a port that is missing or taken is explained', async () => {
    const pty = await openPty();
    expect(await openDriver(motor(), { port: `${pty.path}9` }).ready).toMatch(/tty9 does not exist. Plug/);
    const taken = await Port.open(pty.path, 9600);
    afterTest(() => taken.close());
    expect(await openDriver(motor(), { port: pty.path }).ready).toMatch(/is in use by/);
  });
});

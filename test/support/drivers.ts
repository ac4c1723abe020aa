import { isSensor } from '../../core/contracts/define-driver.ts';
import { parsePorts } from '../../core/values/ports.ts';
import { attachDriver } from '../../drivers/attach.ts';
import { KINDS } from '../../missions/index.ts';
import { Pty } from './pty.ts';

const toClose = [];
afterEach(async () => {
  for (const close of toClose.splice(0).reverse()) await close();
});

/** Runs `close` when the test ends, last come first served. */
export const afterTest = (close) => toClose.push(close);

/** A pseudo-terminal that is closed when the test ends. */
export async function openPty() {
  const pty = await Pty.open();
  afterTest(() => pty.close());
  return pty;
}

/** Calls `action` every few milliseconds until the test ends, or until the returned function is called. */
export function repeat(milliseconds, action) {
  const timer = setInterval(action, milliseconds);
  afterTest(() => clearInterval(timer));
  return () => clearInterval(timer);
}

/** Opens a driver with no run around it, until the test ends. Keeps each device's samples, and its faults and recoveries. */
export function openDriver(driver, settings) {
  const entrance = { input: queueMicrotask, now: () => performance.now() / 1000 };
  const attachment = attachDriver(driver, parsePorts(driver.settings, settings, 'input'), entrance, KINDS);
  afterTest(attachment.close);
  const samples = {};
  const faults = {};
  for (const [name, device] of Object.entries(attachment.devices)) {
    samples[name] = [];
    faults[name] = [];
    device.samples$?.subscribe((sample) => samples[name].push(sample));
    device.faults$.subscribe((fault) => faults[name].push(fault));
  }
  return { ...attachment, samples, faults };
}

/** Each device's samples from the pieces of a capture. */
export function playBack(driver, chunks, given = {}) {
  const settings = parsePorts(driver.settings, { port: 'capture', ...given }, 'input');
  const sensors = Object.entries(driver.devices(settings)).filter(([, device]) => isSensor(device));
  const samples = Object.fromEntries(sensors.map(([name]) => [name, []]));
  const publish = (name, sample) => samples[name].push(sample);
  const playback = driver.playBack(settings, { publish, fault() {}, recover() {} });
  for (const chunk of chunks) playback.receive(chunk);
  playback.end();
  return samples;
}

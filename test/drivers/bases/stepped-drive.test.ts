import { jest } from '@jest/globals';
import fc from 'fast-check';
import { SteppedDrive } from '../../../drivers/bases/stepped-drive.ts';

const STEP = 0.0285;
const PERIOD = 0.03;

/** On virtual time. `sent` has each command's whole steps. */
function start(topSpeed = 0.5) {
  const sent = [];
  const write = (steps) => sent.push(steps);
  const every = (seconds, action) => {
    const timer = setInterval(action, seconds * 1000);
    return () => clearInterval(timer);
  };
  const line = { write, writeNow: write, every };
  const drive = new SteppedDrive(
    line,
    { wheelTrack: 0.2, topSpeed },
    { step: STEP, period: PERIOD, encode: (steps) => steps },
  );
  jest.clearAllTimers();
  drive.connected();
  drive.isEnabled = true;
  return { drive, sent };
}

describe('wheels that take whole steps of speed', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  it('are commanded at once, and cover the distance of any speed to within one step for one period', () => {
    fc.assert(
      fc.property(fc.integer({ min: -480, max: 480 }).filter(Boolean), (millimetres) => {
        const { drive, sent } = start();
        const wanted = millimetres / 1000 / STEP;
        drive.command({ forward: millimetres / 1000 });
        expect(sent).toHaveLength(1);
        jest.advanceTimersByTime(99.5 * PERIOD * 1000);
        const steps = sent.map(([left]) => left);
        expect(Math.abs(steps.reduce((sum, step) => sum + step) - 100 * wanted)).toBeLessThan(1);
        expect(steps.filter((step) => Math.abs(step - wanted) >= 1)).toEqual([]);
      }),
    );
  });

  it('never take a step above the top speed', () => {
    const { drive, sent } = start(0.1);
    drive.command({ forward: 0.099 });
    jest.advanceTimersByTime(1000);
    expect(new Set(sent.flat())).toEqual(new Set([3]));
  });

  it('are told four times to stop, and then left alone', () => {
    const { drive, sent } = start();
    drive.command({ forward: 0.11 });
    drive.stop();
    jest.advanceTimersByTime(1000);
    expect(sent.slice(1)).toEqual(Array(4).fill([0, 0]));
  });
});

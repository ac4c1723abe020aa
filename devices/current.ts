import { z } from 'zod';
import { leverOf, wheelSpeed } from '../algorithms/control/motion-profile.ts';
import { twistFrom, wheelsOf } from '../algorithms/control/wheels.ts';
import { relativeTo } from '../algorithms/geometry/pose.ts';
import { defineDevice } from '../core/contracts/define-device.ts';
import { period } from '../core/values/fields.ts';
import { current } from '../core/values/quantities.ts';
import { specsOf } from './specs.ts';

/** Metres a second. Wheels that turn slower than this draw less, in proportion. */
const CREEP = 0.02;

export const motorCurrent = defineDevice({
  kind: 'current',
  summary: "A sensor of the current that the base's motors draw.",
  spec: {
    running: current.nonnegative().describe('What they draw while the wheels turn on level ground.'),
    climbing: current.nonnegative().default(0).describe('What a climb adds, times the sine of its angle.'),
    blocked: current.nonnegative().describe('What they draw while the wheels turn and the robot does not move.'),
    noise: current.nonnegative().default(0).describe('The standard deviation of each sample.'),
    period: period('100 ms'),
  },
  sample: { current },
  composed: {
    settings: {
      running: current.nonnegative().optional().describe('Only a simulation needs it.'),
      blocked: current.nonnegative().optional().describe('Only a simulation needs it.'),
      input: z.string().describe('The analog input that it is read from.'),
      zero: z.number().default(0).describe("The input's value when no current flows."),
      perAmpere: z.number().positive().describe("By how much the input's value changes for each ampere."),
    },
    parts: ({ input }) => ({ reads: [input] }),
    check({ settings: { input, zero }, specOf, refuse }) {
      const { digital, fullScale } = specOf(input);
      if (digital) refuse(['input'], `${input} is digital. Name an analog input.`);
      if (zero / Number(fullScale) > 1)
        refuse(['zero'], `${input} reads from 0 to ${fullScale}. Give that its "fullScale", such as 5 for volts.`);
    },
    connect: ({ settings: { input, zero, perAmpere, period }, read }) => ({
      period,
      read() {
        const value = read(input);
        if (typeof value !== 'number') return new Error(`${input} gives no number. Name an analog input.`);
        // A sensor in a motor's lead reads below its zero in reverse, and the motor draws as much.
        return { current: Math.abs(value - zero) / perAmpere };
      },
    }),
  },
  // The current rises from `running` to `blocked` with the share of the wheels' travel that the body does not make.
  simulate({ spec, random, engine: { body } }) {
    const [base] = specsOf(body.model, 'base').values();
    const [wheels, lever] = base ? [wheelsOf(base), leverOf(base)] : [[], 0];
    /** Metres that each wheel has rolled since the last sample. */
    const rolled = wheels.map(() => 0);
    let before = body.stance;

    return {
      period: spec.period,
      follow(seconds) {
        for (const [index, speed] of body.wheelSpeeds.entries()) rolled[index] = (rolled[index] ?? 0) + speed * seconds;
      },
      read() {
        const { pitch = 0 } = body.stance;
        const [tried, { x, y, heading }] = [twistFrom(wheels, rolled), relativeTo(before, body.stance)];
        const made = { forward: x / Math.cos(pitch), sideways: tried.sideways && y, turn: heading };
        const spun = wheelSpeed(tried, lever);
        const lost = spun && Math.max(0, 1 - wheelSpeed(made, lever) / spun);
        const moving = spec.running + spec.climbing * Math.max(0, Math.sin(-pitch) * Math.sign(tried.forward));
        const effort = Math.min(1, spun / (CREEP * spec.period));
        before = body.stance;
        rolled.fill(0);
        return { current: effort * (moving + (spec.blocked - moving) * lost) + random.normal(spec.noise) };
      },
    };
  },
});

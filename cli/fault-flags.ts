import { type Command, InvalidArgumentError, Option } from 'commander';
import { KINDS, parseMeasure, sameDimension } from '../core/values/units.ts';
import { another } from './mission-flags.ts';

/** The flags of `run` and `trials` that put a mission to the test. */
export interface FaultFlags {
  readonly fault?: readonly string[];
  /** In seconds. */
  readonly for?: number;
}

const LONGEST_RUN = 366 * 86_400;

const FAULT_HELP = `
Faults (a range such as 10s..60s is drawn from the seed):
  lose 30% of messages                      lose holding messages from mother to scout
  blackout at 20s for 5s                    blackout scout every 20s..40s for 3s
  freeze scout.camera at 10s..60s for 2s    silence scout.camera at 20s for 2s
  kill scout.camera at 20s                  slip scout.left by 20% at 20s for 5s
  move scout by 50cm at 20s                 turn scout by 90deg at 20s
  restart mother at 20s for 3s`;

export function withFaultFlags(command: Command): Command {
  const fault = new Option('--fault <what>', "inject a fault, as in 'blackout at 20s for 5s'; repeatable")
    .argParser(another)
    // Faults are for simulation: a frozen sensor must never steer a real robot.
    .conflicts(['rig', 'broker', 'radio', 'relay', 'as', 'checkpoint']);
  return command
    .addOption(fault)
    .option('--for <duration>', 'end as a success after this long, as in 8h, in place of any timeout', seconds)
    .addHelpText('after', FAULT_HELP);
}

function seconds(text: string): number {
  const measure = parseMeasure(text);
  const { value = 0, dimension = undefined } = typeof measure === 'string' ? {} : measure;
  if (dimension && sameDimension(dimension, KINDS.duration.dimension) && value > 0 && value <= LONGEST_RUN)
    return value;
  throw new InvalidArgumentError('Write a duration of up to a year, with its unit: 90s, 30min or 8h.');
}

import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { isPlausible } from '../../algorithms/calibration/wheel-geometry.ts';
import { length } from '../../core/values/quantities.ts';
import { type Assistant, type BaseResult, calibrateBase } from '../../runtime/calibration/calibrate-base.ts';
import { Subject } from '../../runtime/calibration/subject.ts';
import { print, printAside, printable, printJson, reserveOutput, UsageError } from '../terminal.ts';
import { lengthWithin, type RigFlags, withRigFlags } from './flags.ts';

interface Flags extends RigFlags {
  readonly side: number;
  readonly tape?: boolean;
}

export function addCalibrateBase(calibrate: Command): void {
  const command = calibrate
    .command('base')
    .description("drive a pattern, and find the wheels' sizes, the track and the dead band")
    .requiredOption('--rig <file>', "the robot's rig: a file, or a shipped rig's name")
    .option(
      '--side <length>',
      'the length of one leg of the pattern, in metres unless it has a unit',
      lengthWithin(0.3, 5),
      1,
    )
    .option('--tape', 'ask for measurements even if the robot has a lidar');
  withRigFlags(command)
    .addHelpText('after', '\nExample:\n  marsupial calibrate base --rig create2 --set port=/dev/ttyUSB0')
    .action(run);
}

async function run({ side, tape, json, ...flags }: Flags): Promise<void> {
  reserveOutput();
  const subject = await Subject.open(flags);
  const [laser] = tape ? [] : subject.devices('laser').keys();
  const result = await calibrateBase(subject, { side, laser }, assistantAtTerminal());
  const lines = linesOf(result);
  if (json) return printJson({ ...result, lines });
  const [before, after] = [result.errorBefore, result.errorAfter].map(inMillimetres);
  print(`# Odometry's error against the ${laser ? 'lidar' : 'tape'}: ${before} mm before, ${after} mm after.`);
  print(
    `# Put these lines in the rig, beside the robot's "drivers"${subject.rig?.calibration ? ', in place of the old ones' : ''}.`,
  );
  print(lines);
}

const inMillimetres = (metres: number): string => (metres * 1000).toFixed(1);

const linesOf = ({ leftWheel, rightWheel, track, deadBand }: BaseResult): string => `calibration:
  leftWheel: ${(100 * leftWheel).toFixed(3)} %
  rightWheel: ${(100 * rightWheel).toFixed(3)} %
  track: ${(1000 * track).toFixed(2)} mm
  deadBand: ${inMillimetres(deadBand)} mm/s`;

function assistantAtTerminal(): Assistant {
  const { stdin, stderr } = process;
  const typed: string[] = [];
  const input = createInterface({ input: stdin }).on('line', (line) => typed.push(line));
  const closed = once(input, 'close').then(() => false);

  async function ask(question: string): Promise<string> {
    // A key that was pressed while the robot drove must not set it off again.
    if (stdin.isTTY) typed.length = 0;
    stderr.write(stdin.isTTY ? `${question} ` : `${question}\n`);
    if (typed.length === 0) await Promise.race([once(input, 'line'), closed]);
    const answer = typed.shift();
    if (answer === undefined)
      throw new UsageError('The input has ended, and a question is open. Run this in a terminal.');
    return answer.trim();
  }

  return {
    tell: printAside,
    confirm: async (instruction) => void (await ask(`${instruction}, then press Enter.`)),
    hear: (event) => event.type === 'note' && printAside(printable(event.text)),
    async measure(from, to, expected) {
      const about = `${(100 * expected).toFixed(0)} cm`;
      for (;;) {
        const { data, error } = length.safeParse(await ask(`How far is it from ${from} to ${to}? (about ${about})`));
        if (data !== undefined && isPlausible(data / expected)) return data;
        printAside(
          printable(
            error?.issues[0]?.message ??
              `Write a length with its unit, as in "${about}". If it is not half to twice that, mend the driver's settings.`,
          ),
        );
      }
    },
  };
}

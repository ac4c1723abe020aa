import type { Command } from 'commander';
import type { ListenFlags } from './listening.ts';
import { assignment, wholeNumber } from './mission-flags.ts';
import { reserveOutput } from './terminal.ts';

export function addListen(program: Command): void {
  program
    .command('listen')
    .description('print what a device says, or decode a capture of its bytes')
    .argument('<driver>', 'the name of a driver, such as nmea')
    .argument('<port>', 'a serial port, a camera, or a capture file')
    .option('--baud <N>', "the line's speed (default: the driver's own)")
    .option('--set <name=value>', 'give the driver a setting; repeatable', assignment)
    .option('--use <file>', 'a module that exports a driver of your own')
    .option('--count <N>', 'stop after this many samples', wholeNumber(1))
    .option('--json', 'print only the samples, each as a line of JSON')
    .addHelpText('after', '\nExample:\n  marsupial listen nmea /dev/ttyUSB0 --baud 4800')
    .action(async (driver: string, port: string, flags: ListenFlags) => {
      if (flags.json) reserveOutput();
      await (await import('./listening.ts')).listen(driver, port, flags);
    });
}

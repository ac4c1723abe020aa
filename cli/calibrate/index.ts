import type { Command } from 'commander';
import { addCalibrateBase } from './base.ts';
import { addCalibrateCamera } from './camera.ts';

export function addCalibrate(program: Command): void {
  const command = program
    .command('calibrate')
    .description("measure a camera's optics or a base's wheels, and print the lines for a rig")
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial calibrate camera pictures/\n  marsupial calibrate base --rig cart.yaml',
    );
  addCalibrateCamera(command);
  addCalibrateBase(command);
}

export { ask } from './ask.ts';
export { charge } from './charge.ts';
export { grip, release } from './gripper.ts';
export { log } from './log.ts';
export { setOutput } from './set-output.ts';
export { turnServo } from './turn-servo.ts';
export { wait } from './wait.ts';

export { findItem } from './find-item.ts';
export { foldArm, moveArm } from './move-arm.ts';
export { pickUp } from './pick-up.ts';
export { setDown } from './set-down.ts';

export { fixedBayChild } from './fixed-bay-child.ts';
export { guidedChild, guidingMother } from './guiding.ts';
export { releasingChild, releasingMother, unloadingChild, unloadingMother } from './releasing.ts';
export { stowingChild, stowingMother } from './stowing.ts';

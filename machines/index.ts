export { fixedBayChild } from './bays/fixed-bay-child.ts';
export { guidedChild, guidingMother } from './bays/guiding.ts';
export { releasingChild, releasingMother, unloadingChild, unloadingMother } from './bays/releasing.ts';
export { stowingChild, stowingMother } from './bays/stowing.ts';
export { dockingChild } from './docking/docking-child.ts';
export { dockingMother } from './docking/docking-mother.ts';
export { shareThings } from './sharing/coordinator.ts';
export { shape } from './terrain/shape.ts';
export { transportPusher, transportWatcher } from './transport/transport.ts';

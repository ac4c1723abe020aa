export * from './bays/index.ts';
export { dockingChild } from './docking-child.ts';
export { dockingMother } from './docking-mother.ts';
export { shape } from './shape.ts';
export { transportPusher } from './transport-pusher.ts';
export { transportWatcher } from './transport-watcher.ts';

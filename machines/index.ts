export * from './bays/index.ts';
export * from './docking-child.ts';
export * from './docking-mother.ts';
export * from './shape.ts';
export * from './transport-pusher.ts';
export * from './transport-watcher.ts';

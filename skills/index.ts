export * from './arm/index.ts';
export * from './docking/index.ts';
export * from './everyday/index.ts';
export * from './following/index.ts';
export * from './laser/index.ts';
export * from './motion/index.ts';
export * from './ros/index.ts';
export * from './team/index.ts';

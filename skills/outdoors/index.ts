export * from './classify-ground.ts';
export * from './detect-blockage.ts';
export * from './go-round.ts';
export * from './go-to-coordinates.ts';
export * from './hold-while-shifting.ts';
export * from './locate-by-gps.ts';
export * from './take-shape.ts';
export * from './watch-ground.ts';

export { classifyGround } from './classify-ground.ts';
export { detectBlockage } from './detect-blockage.ts';
export { goRound } from './go-round.ts';
export { goToCoordinates } from './go-to-coordinates.ts';
export { holdWhileShifting } from './hold-while-shifting.ts';
export { locateByGps } from './locate-by-gps.ts';
export { takeShape } from './take-shape.ts';
export { watchGround } from './watch-ground.ts';

export { countLines } from './count-lines.ts';
export { findBlock } from './find-block.ts';
export { lineGridPose } from './line-grid-pose.ts';
export { seeObstacles } from './see-obstacles.ts';
export { surveyFloor } from './survey-floor.ts';

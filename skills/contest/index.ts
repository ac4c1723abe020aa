export { lineGridPose } from './line-grid-pose.ts';

export { navigateToPose, rosAction, rosMotion } from './actions.ts';
export { rosPublish, rosService } from './messages.ts';

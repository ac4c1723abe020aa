export { comeAlongside } from './come-alongside.ts';
export { findLeader } from './find-leader.ts';
export { followLeader } from './follow-leader.ts';
export { lead } from './lead.ts';

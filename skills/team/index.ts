export { meet } from './meet.ts';
export { request } from './request.ts';

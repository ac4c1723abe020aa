// What a `Thread` can be asked to do.
export { analyse } from './analyse.ts';
export { record, tryOut } from './try-out.ts';

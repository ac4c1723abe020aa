export { navigateTo } from './navigate-to.ts';

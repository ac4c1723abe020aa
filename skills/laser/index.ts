export { laserLocalisation } from './laser-localisation.ts';

import type { Driver } from '../core/define-driver.ts';

/** The shipped drivers, by name. Each is loaded only when it is used. */
export const SHIPPED_DRIVERS: ReadonlyMap<string, () => Promise<Driver>> = new Map<string, () => Promise<Driver>>([
  ['nmea', async () => (await import('./nmea.ts')).nmea],
]);

import type { Driver } from '../core/contracts/define-driver.ts';

/** The shipped drivers, by name. Each is loaded only when it is used. */
export const SHIPPED_DRIVERS: ReadonlyMap<string, () => Promise<Driver>> = new Map<string, () => Promise<Driver>>([
  ['ffmpeg', async () => (await import('./ffmpeg.ts')).ffmpeg],
  ['hokuyo', async () => (await import('./hokuyo.ts')).hokuyo],
  ['ld19', async () => (await import('./ld19.ts')).ld19],
  ['rplidar', async () => (await import('./rplidar.ts')).rplidar],
  ['arduino-bridge', async () => (await import('./arduino-bridge/index.ts')).arduinoBridge],
  ['create2', async () => (await import('./create2/index.ts')).create2],
  ['marsupial-board', async () => (await import('./marsupial-board/index.ts')).marsupialBoard],
  ['nmea', async () => (await import('./nmea.ts')).nmea],
  ['rosbridge', async () => (await import('./rosbridge/index.ts')).rosbridge],
]);

import { Recorder } from '../runtime/recorder.ts';
import type { Setup } from '../verify/setup.ts';
import { printWarning } from './terminal.ts';

/** The recorder for `run --record`. */
export const recorderFor = (path: string, { stubs }: Setup): Recorder =>
  new Recorder({ path, stubs, onFailure: printWarning });

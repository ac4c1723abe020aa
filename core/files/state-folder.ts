import { homedir } from 'node:os';
import { join } from 'node:path';

/** Where this user's runs keep what must outlast them. */
export const stateFolder = (): string =>
  join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'marsupial');

import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Files by other people, which may not be redistributed, and so sit beside the checkout. */
export const outsideData = fileURLToPath(new URL('../../../shared/data/', import.meta.url));

/** `describe` for tests that read the outside data. They run wherever it is present. */
export const describeWithOutsideData = existsSync(outsideData) ? describe : describe.skip;

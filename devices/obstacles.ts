import { z } from 'zod';
import { defineDevice } from '../core/contracts/define-device.ts';
import { length } from '../core/values/quantities.ts';

export const obstacles = defineDevice({
  kind: 'obstacles',
  summary:
    "What a detector sees in the way, in the world's frame. `navigate-to` marks each, 10 cm in radius if it has none.",
  sample: { obstacles: z.array(z.object({ x: length, y: length, radius: length.optional() }).readonly()).readonly() },
  fromService: true,
});

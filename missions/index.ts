// The one registry of what ships, beside the skills and machines. The kernel and the simulator know none of it.
import { byName, type DeviceKinds } from '../core/contracts/define-device.ts';
import type { RefereeDefinition } from '../core/index.ts';
import { STANDARD_KINDS } from '../devices/index.ts';
import { contest } from './contest/referee.ts';
import { siteMap } from './contest/site-referee.ts';
import { bays } from './marsupial-team/referees/bays.ts';
import { docking } from './marsupial-team/referees/docking.ts';
import { following } from './marsupial-team/referees/following.ts';
import { placement } from './marsupial-team/referees/placement.ts';
import { replacement } from './marsupial-team/referees/replacement.ts';
import { destination } from './referees/destination.ts';
import { localisation } from './referees/localisation.ts';
import { route } from './referees/route.ts';
import { blockage, ground, shaper } from './shape-shifter/devices.ts';
import { route as routeKind, tracker } from './transport/devices.ts';
import { transport } from './transport/referee.ts';
import { parcelLatch, setLatch } from './ward/latch.ts';
import { deliveries } from './ward/referee.ts';

/**
 * The published systems, each a folder here. This folder and each of those has missions at its top, and worlds, models
 * and rigs in `worlds/`, `models/` and `rigs/`. A file's name is its name everywhere, so no two share one.
 */
export const SYSTEMS = ['marsupial-team', 'transport', 'shape-shifter', 'contest', 'ward'] as const;

/** What `referee: { kind }` in a world, and `referees` in a mission, can name without a `use`. */
export const REFEREES: readonly RefereeDefinition[] = [
  bays,
  contest,
  deliveries,
  destination,
  docking,
  following,
  localisation,
  placement,
  replacement,
  route,
  siteMap,
  transport,
];

/** The skills of the systems' own kinds, which any mission can name as it does those of `skills/`. */
export const SKILLS = [setLatch];

/** The kinds of device that any mission or rig can name without a `use`. */
export const KINDS: DeviceKinds = byName([
  ...STANDARD_KINDS,
  tracker,
  routeKind,
  shaper,
  ground,
  blockage,
  parcelLatch,
]);
for (const kind of KINDS.values()) Object.assign(kind, { isShipped: true });

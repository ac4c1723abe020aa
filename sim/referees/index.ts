import { z } from 'zod';
import { bays, baysSettings } from './bays.ts';
import { contest, contestSettings } from './contest.ts';
import { destination, destinationSettings } from './destination.ts';
import { docking, dockingSettings } from './docking.ts';
import { following, followingSettings } from './following.ts';
import { localisation, localisationSettings } from './localisation.ts';
import type { RefereeKind } from './referee.ts';
import { replacement, replacementSettings } from './replacement.ts';
import { route, routeSettings } from './route.ts';
import { transport, transportSettings } from './transport.ts';

export const refereeSchema = z.discriminatedUnion('kind', [
  dockingSettings,
  destinationSettings,
  baysSettings,
  contestSettings,
  followingSettings,
  localisationSettings,
  replacementSettings,
  routeSettings,
  transportSettings,
]);

type Settings = z.output<typeof refereeSchema>;

const KINDS: { readonly [Kind in Settings['kind']]: RefereeKind<Extract<Settings, { kind: Kind }>> } = {
  destination,
  docking,
  bays,
  contest,
  following,
  localisation,
  replacement,
  route,
  transport,
};

/** The kind of referee that a world's settings name. */
export const refereeKind = ({ kind }: Settings): RefereeKind<Settings> => KINDS[kind];

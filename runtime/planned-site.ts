import { simulatorOf } from '../language/rig/plan.ts';
import { openRigSite } from './rig/site.ts';
import { openSimulatedSite } from './simulated-site.ts';
import type { Site, SiteContext } from './site.ts';

/** The plan's rig if it has one, and otherwise its simulated world. */
export async function openPlannedSite(context: SiteContext): Promise<Site> {
  const { rig } = context.plan;
  const outside = rig && simulatorOf(rig);
  if (outside) return (await import('./rig/lockstep-site.ts')).openLockstepSite(context, rig, outside);
  const simulated = await openSimulatedSite(context);
  return rig ? openRigSite(context, rig, simulated) : simulated;
}

import { openRigSite } from './rig/site.ts';
import { openSimulatedSite } from './simulated-site.ts';
import type { Site, SiteContext } from './site.ts';

/** The plan's rig if it has one, and otherwise its simulated world. */
export async function openPlannedSite(context: SiteContext): Promise<Site> {
  const { rig } = context.plan;
  const simulated = await openSimulatedSite(context);
  return rig ? openRigSite(context, rig, simulated) : simulated;
}

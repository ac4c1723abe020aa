import type { Site, SiteContext } from '../site.ts';
import { ProgramCalls } from './calls.ts';
import { ProgramPool } from './pool.ts';

/** A site whose robots can also run the mission's programs. It kills what is left of them when it closes. */
export async function withPrograms(site: Site, context: SiteContext): Promise<Site> {
  const { plan, log } = context;
  if (site.programs || !plan.origin.programs) return site;
  const pool = new ProgramPool(context, Boolean(site.isReal));
  log.events$.subscribe(({ type }) => type === 'lock' && pool.hurry());
  // A site may be an instance of a class, so it is added to, and not copied.
  const closeSite = site.close.bind(site);
  const close = async (): Promise<void> => void (await Promise.all([closeSite(), pool.close()]));
  return Object.assign(site, { programs: new ProgramCalls(log, pool), close });
}

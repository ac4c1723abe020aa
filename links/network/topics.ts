import type { JobVerb } from '../../core/contracts/jobs.ts';
import { orNothing } from '../../core/values/plain-data.ts';

/** A name as one level of a topic. As in a URL, so that `/`, `+`, `#` and `$` mean nothing to a broker. */
const escaped = (name: string): string =>
  /^[\w-]+$/.test(name) ? name : encodeURIComponent(Buffer.from(name.normalize('NFC')).toString());

/** The topics of one team. With no name, a robot's topic is the filter for every robot's, and so is a team's. */
export function topicsOf(team: string | undefined) {
  const level = (name: string | undefined): string => (name === undefined ? '+' : escaped(name));
  const root = `marsupial/${level(team)}`;
  return {
    inbox: (robot: string) => `${root}/inbox/${escaped(robot)}`,
    presence: (robot?: string) => `${root}/presence/${level(robot)}`,
    /** With no peer, it is the filter for every peer's. */
    jobs: (robot: string, what: JobVerb | 'status', peer?: string) =>
      `${root}/jobs/${escaped(robot)}/${what}/${level(peer)}`,
    stop: `${root}/stop`,
    cleared: `${root}/cleared`,
    shared: `${root}/shared`,
    world: `${root}/world`,
    watch: `${root}/watch`,
    log: `${root}/log`,
    command: `${root}/command`,
  };
}

export type Topics = ReturnType<typeof topicsOf>;

/** The team that a topic belongs to. */
export const teamOf = (topic: string): string | undefined =>
  orNothing(() => decodeURIComponent(topic.split('/')[1] ?? '')) || undefined;

/** The name that a topic ends in. A program that is not ours may have left it unescaped. */
export function lastLevelOf(topic: string): string {
  const level = topic.slice(topic.lastIndexOf('/') + 1);
  return orNothing(() => decodeURIComponent(level).normalize()) ?? level;
}

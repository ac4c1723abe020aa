import { compose } from '../../algorithms/geometry/pose.ts';
import { channel } from '../../core/contracts/channels.ts';
import type { MissionDescription, RobotDescription } from '../../core/contracts/description.ts';
import type { Pose } from '../../core/values/pose.ts';
import { isPose } from '../../core/values/samples.ts';
import { countUpTo, type History } from './history.ts';
import { silentSince } from './silence.ts';

const MOST_POINTS = 1200;

/** Where a body has been, up to a time, and what says so. */
interface Track {
  readonly source: 'truth' | 'pose' | 'odometry';
  readonly poses: readonly Pose[];
  /** Whether its source has fallen silent, so that the body may be elsewhere. */
  readonly isStale: boolean;
}

/** Evenly thinned, by a stride that seldom changes so that a trail keeps still. The last is always there. */
function upTo<Item extends { t: number }>(items: readonly Item[], t: number): Item[] {
  const count = countUpTo(items, t);
  const stride = 2 ** Math.ceil(Math.log2(Math.max(1, count / MOST_POINTS)));
  const kept = Array.from({ length: Math.ceil(count / stride) }, (_, index) => items[index * stride] as Item);
  return [...kept, ...items.slice(Math.max(0, count - 1), count)];
}

/** A recording's overview is thin but whole, and its window is fine but short: the one gives a trail, the other its tip. */
function joined<Item extends { t: number }>(whole: readonly Item[], fine: readonly Item[], t: number): Item[] {
  if (whole.length === 0) return upTo(fine, t);
  const [trail, tip] = [upTo(whole, t), fine[countUpTo(fine, t) - 1]];
  return tip && tip.t > (trail.at(-1)?.t ?? 0) ? [...trail, tip] : trail;
}

/** Each robot's and item's track: from the simulator if there is one, and otherwise from the robot's own estimate. */
export function tracksOf(
  { robots }: MissionDescription,
  sparse: History,
  dense: History,
  t: number,
): Map<string, Track> {
  const tracks = new Map<string, Track & { poses: Pose[] }>();
  const isSilent = (name: string): boolean =>
    silentSince((dense.at(name, t) ? dense : sparse).of(name), t) !== undefined;
  const isStale = isSilent('truth');
  for (const { bodies } of joined(sparse.of<'truth'>('truth'), dense.of<'truth'>('truth'), t)) {
    for (const body of bodies)
      if (!tracks.get(body.name)?.poses.push(body)) tracks.set(body.name, { source: 'truth', poses: [body], isStale });
  }
  const estimate = ({ name, start, model }: RobotDescription, source: 'pose' | 'odometry') => {
    const [sensor = source] = Object.entries(model?.devices ?? {}).find(([, { kind }]) => kind === source) ?? [];
    const samples = channel('sample', name, sensor);
    const poses = joined(sparse.of<'sample'>(samples), dense.of<'sample'>(samples), t)
      .map(({ value }) => value)
      .filter(isPose);
    // Odometry counts from where the robot started.
    return (
      poses.length > 0 && {
        source,
        isStale: isSilent(samples),
        poses: source === 'pose' ? poses : poses.map((pose) => compose(start, pose)),
      }
    );
  };
  for (const robot of robots) {
    const track = tracks.get(robot.name) || estimate(robot, 'pose') || estimate(robot, 'odometry');
    if (track) tracks.set(robot.name, track);
  }
  return tracks;
}

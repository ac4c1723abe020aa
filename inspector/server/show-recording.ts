import { basename } from 'node:path';
import { channelOf } from '../../core/contracts/channels.ts';
import type { MissionDescription } from '../../core/contracts/description.ts';
import { Secrets, secretsIn } from '../../core/files/known-secrets.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import { factsOf } from '../../language/check-devices.ts';
import { eventWithoutSecrets } from '../../language/plan-secrets.ts';
import { KINDS } from '../../missions/index.ts';
import type { Recording } from '../../recording/read-recording.ts';
import { describeDevice } from '../../runtime/describe-plan.ts';
import { isShown } from '../model/protocol.ts';
import { Feed, RECORDING_ROOM } from './feed.ts';
import { LONGEST_EVENT, serialise } from './serialise.ts';

/** Seconds around the time on show. Plots reach back, and playing goes forward. */
const [BEFORE, AFTER, SLACK] = [40, 15, 10];
/** Seconds of stored pictures on each side, since those are large. */
const PICTURES = 2;
/** Half of a team's story is deliveries, which are not shown, and so need not be parsed. */
const DELIVERY = /^\{[^{]*"phase":"delivered"/;
/** What a recording spells in a way of its own. Any other event can go to the page as it is stored. */
const NOT_PLAIN = /\{"\$":|1e999/;

/** A recording's story goes to the page whole, and its samples a window at a time. */
export function feedOfRecording(recording: Recording): Feed {
  const { header, result, continuedIn, duration } = recording;
  const secrets = header.version === 1 ? secretsOfHeader(header) : new Secrets([]);
  const shown = (event: RunEvent): RunEvent => eventWithoutSecrets(event, { all: secrets });
  const reason = continuedIn
    ? `The run goes on in ${basename(continuedIn)}.`
    : result?.reason && secrets.hide(result.reason);
  const ending = { status: result?.status ?? ('cut off' as const), reason };
  const feed = new Feed(
    { source: 'recording', description: secrets.hideIn(withDevices(header)), ending },
    RECORDING_ROOM,
  );
  feed.backlogs.sparse.horizon = header.from ?? 0;
  for (const stored of recording.storyTexts()) {
    if (DELIVERY.test(stored)) continue;
    const event = recording.parse(stored);
    if (!isShown(event)) continue;
    const isPlain = secrets.isEmpty && stored.length <= LONGEST_EVENT && !NOT_PLAIN.test(stored);
    const text = isPlain ? stored : serialise(shown(event));
    feed.backlogs.sparse.add({ t: event.t, channel: channelOf(event), text });
  }
  feed.now = duration;
  feed.window = (at) => {
    const all = recording
      .between(at - BEFORE, at + AFTER)
      .filter(isShown)
      .map(shown);
    const events = all.filter((event) => !holdsPicture(event) || Math.abs(event.t - at) <= PICTURES);
    const isThinned = events.length < all.length;
    const span = isThinned ? { from: at - PICTURES / 2, to: at + PICTURES } : { from: at - SLACK, to: at + AFTER };
    return { events, span };
  };
  return feed;
}

/** An older recording does not describe its devices, whose kinds are then the shipped ones. */
function withDevices({ plan, robots }: Recording['header']): MissionDescription {
  const devicesOf = (robot: string) =>
    Object.entries(robots.find(({ name }) => name === robot)?.devices ?? {}).map(([name, device]) => {
      const { kind, spec, isSensor: sensor, isActuator: actuator } = device;
      return [name, describeDevice(factsOf({ kind, spec, sensor, actuator }, KINDS))];
    });
  const described = plan.robots.map((robot) => ({
    ...robot,
    devices: robot.devices ?? Object.fromEntries(devicesOf(robot.name)),
  }));
  return { ...plan, robots: described };
}

/** A recording of format version 1 holds the secrets that its run was given. */
function secretsOfHeader({ plan, source }: Recording['header']): Secrets {
  const names = [plan, ...plan.robots].map(({ name }) => name).join('\n');
  return new Secrets([...secretsIn(plan.params, 'mission'), ...secretsIn(source.rig, 'rig')], names);
}

const holdsPicture = (event: RunEvent): boolean =>
  event.type === 'sample' && ['jpeg', 'rgb'].some((key) => Object(event.value)[key] !== undefined);

import type { DeviceKind, DeviceKinds } from '../core/contracts/define-device.ts';
import type { Place, Problems } from '../core/files/problem.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { STANDARD_KINDS } from '../devices/index.ts';
import { KINDS } from '../missions/index.ts';
import { describeKind } from './reference/fields.ts';

/** The kinds or drivers that an exported value is or holds: it may be a list, or the exports of a CommonJS module. */
export function exportsIn<Found>(value: unknown, is: (value: unknown) => value is Found, depth = 0): Found[] {
  if (is(value)) return [value];
  const isHolder = depth < 3 && (Array.isArray(value) || isRecord(value));
  return isHolder ? Object.values(value).flatMap((item) => exportsIn(item, is, depth + 1)) : [];
}

export const isOwnKind = (kind: DeviceKind): boolean => KINDS.get(kind.name) !== kind;

/** Adds a user's kind, which hides a published system's. Gives `kinds` itself if the kind is among them or is refused. */
export function withKind(kinds: DeviceKinds, kind: DeviceKind, place: Place, problems: Problems): DeviceKinds {
  const earlier = kinds.get(kind.name);
  if (earlier === kind) return kinds;
  if (earlier && STANDARD_KINDS.includes(earlier)) {
    problems.error(
      place,
      `"${kind.name}" is a standard kind of device, which skills rely on. Give yours another name.`,
    );
    return kinds;
  }
  if (!earlier || !isOwnKind(earlier)) return new Map(kinds).set(kind.name, kind);
  // A mission and its rig may each have loaded a copy of one module.
  if (JSON.stringify(describeKind(earlier)) !== JSON.stringify(describeKind(kind)))
    problems.error(place, `There are two different kinds of device called "${kind.name}". Rename one of them.`);
  return kinds;
}

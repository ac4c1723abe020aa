import type { Ending } from '../../core/kernel/operator-command.ts';
import type { Body } from '../../links/network/packets.ts';
import type { Fleet, Presence } from '../model/protocol.ts';

/** Seconds of silence: of a process that reports each second, and of one that only announces itself every five. */
const [LOST_AFTER, UNSEEN_LOST_AFTER] = [3, 15];
const MOST_CHANGES = 20;

interface Member {
  readonly boot: string;
  heardAt: number;
  reportedAt?: number;
  /** From its log. Its clean-ups may still run. */
  decided?: Ending;
  /** From its presence, once it has stopped. */
  status?: Ending['status'];
}

/** Who in a team is running, lost or has ended, as far as the inspector has heard. Times are in its own seconds. */
export class PresenceTracker {
  /** It is replaced at each change. */
  robots: Fleet['robots'] = {};
  readonly #members = new Map<string, Member>();

  /** Whether any robot may still be at work. */
  get isAnyLeft(): boolean {
    return [...this.#members.values()].some(({ status }) => !status);
  }

  /** What a broker had kept may be of an earlier run, so it counts only as the ending of a process that is known. */
  hearPresence({ from, boot, status, halted }: Body<'presence'>, isOld: boolean, now: number): void {
    const ending = status !== 'running' ? status : halted ? 'stopped' : undefined;
    if (isOld && !(ending && this.#members.get(from)?.boot === boot)) return;
    this.#meet(from, boot, now).status = ending;
  }

  hearReport(robot: string, boot: string, decided: Ending | undefined, now: number): void {
    const member = this.#meet(robot, boot, now);
    member.reportedAt = now;
    member.decided ??= decided;
  }

  /** Notes the changes by `now`, at the time `shown` that the pages have reached. Returns whether there are any. */
  review(now: number, shown: number): boolean {
    const before = this.robots;
    for (const [robot, member] of this.#members) {
      const changes = Object.hasOwn(before, robot) ? (before[robot] ?? []) : [];
      const [last, state, reason] = [changes.at(-1), stateOf(member, now), member.decided?.reason];
      if (state === last?.state && reason === last.reason) continue;
      const t = Math.max(last?.t ?? 0, state === 'lost' ? Math.min(member.heardAt, shown) : shown);
      this.robots = { ...this.robots, [robot]: [...changes.slice(1 - MOST_CHANGES), { t, state, reason }] };
    }
    return this.robots !== before;
  }

  #meet(robot: string, boot: string, now: number): Member {
    const known = this.#members.get(robot);
    const member = known?.boot === boot ? known : { boot, heardAt: now };
    member.heardAt = now;
    this.#members.set(robot, member);
    return member;
  }
}

function stateOf({ heardAt, reportedAt, decided, status }: Member, now: number): Presence['state'] {
  if (status) return status;
  if (now - heardAt > (reportedAt === undefined ? UNSEEN_LOST_AFTER : LOST_AFTER)) return 'lost';
  if (reportedAt === undefined || heardAt - reportedAt > LOST_AFTER) return 'unseen';
  return decided ? 'ending' : 'running';
}

import type { Subscription } from 'rxjs';
import { stoppingSpeed } from '../../algorithms/avoidance/surroundings.ts';
import { statedLeastSpeed } from '../../algorithms/control/dead-band.ts';
import { scaled } from '../../algorithms/control/motion-profile.ts';
import { distanceToArea, radiusOf, travelInto } from '../../algorithms/sharing/area.ts';
import { waitInWords } from '../../algorithms/sharing/protocol.ts';
import type { ActuatorSlot, Lease } from '../../core/kernel/actuator-slot.ts';
import type { Robot } from '../../core/kernel/robot.ts';
import type { SharedRequest, SharedThings } from '../../core/kernel/sharing.ts';
import type { Pose, Twist } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import type { Holdings } from './holdings.ts';

/** Metres short of an area at which the base stops. */
const STOP_MARGIN = 0.15;
/** Metres before its braking point at which the robot asks for an area. */
const REQUEST_MARGIN = 0.7;
/** Seconds from a pose to the wheels, beside the base's lag, and the most m/s² that it counts on in braking. */
const [LATENCY, BRAKING] = [0.15, 1];
/** Metres a second. It stops rather than go slower. */
const CRAWL = 0.03;
/** Seconds for which an unused request is kept, so that it outlasts the gap between two pulses of a creeping base. */
const UNUSED_REQUEST_TIMEOUT = 0.5;

/** Where a robot is, or each of the places where it may be. */
export interface PoseEstimate {
  readonly poses: readonly Pose[];
  readonly isLost: boolean;
}

interface Asked {
  request: SharedRequest | undefined;
  holding?: Subscription;
  neededAt: number;
}

/** Keeps a base out of shared areas, whatever skill drives it: it asks for those ahead, and brakes until they are granted. */
export class AreaGate {
  readonly #robot: Robot;
  readonly #slot: ActuatorSlot;
  readonly #holdings: Holdings;
  readonly #things: SharedThings['things'];
  readonly #reaction: number;
  readonly #braking: number;
  readonly #crawl: number;
  #estimate: PoseEstimate = { poses: [], isLost: true };
  #asked: Asked | undefined;
  #heldBack: Lease | undefined;

  constructor(robot: Robot, slot: ActuatorSlot, spec: Partial<BaseSpec>, holdings: Holdings) {
    const { lag = 0, topAcceleration = Infinity, topSpeed = Infinity } = spec;
    [this.#robot, this.#slot, this.#holdings, this.#things] = [robot, slot, holdings, holdings.things];
    this.#reaction = LATENCY + 2 * lag;
    this.#braking = Math.min(BRAKING, topAcceleration);
    this.#crawl = Math.max(CRAWL, statedLeastSpeed({ ...spec, topSpeed } as BaseSpec));
    slot.limit(this, (twist) => this.#limit(twist as Twist));
  }

  get isHoldingBack(): boolean {
    return this.#heldBack !== undefined && this.#heldBack === this.#slot.lease;
  }

  locate(estimate: PoseEstimate): void {
    this.#estimate = estimate;
    if (this.#asked && this.#robot.clock.now() - this.#asked.neededAt > UNUSED_REQUEST_TIMEOUT) this.#release();
    this.#review();
  }

  #review(): void {
    if (this.#slot.isCommanded && !this.#holdings.isSteeredRound) this.#robot.clock.last(() => this.#slot.review());
  }

  /** An operator has no lease, and is not held back. */
  #limit(twist: Twist): Twist | undefined {
    const { lease } = this.#slot;
    const speed = Math.hypot(twist.forward ?? 0, twist.sideways ?? 0);
    if (!lease || speed === 0 || this.#holdings.isSteeredRound) return twist;
    const ahead = this.#thingsAhead(twist, speed);
    this.#ask(
      ahead.map(({ thing }) => thing),
      lease,
    );
    const barred = ahead.filter(({ thing }) => !this.#holdings.isGranted(thing));
    const room = Math.min(...barred.map(({ travel }) => travel)) - STOP_MARGIN;
    const allowed = stoppingSpeed(room, this.#reaction, this.#braking);
    this.#holdBack(allowed < this.#crawl ? lease : undefined);
    if (this.#heldBack) return undefined;
    return allowed < speed ? scaled(twist, allowed / speed) : twist;
  }

  /** The things that a twist leads into from any of its poses, with the metres to each. It may drive on in one that it is in. */
  #thingsAhead(twist: Twist, speed: number): { thing: string; travel: number }[] {
    const { poses, isLost } = this.#estimate;
    const radius = radiusOf(this.#robot.size);
    const most = speed * this.#reaction + speed ** 2 / (2 * this.#braking) + STOP_MARGIN + REQUEST_MARGIN;
    return Object.entries(this.#things).flatMap(([thing, { area }]) => {
      if (!area || (!isLost && this.#holdings.inside.includes(thing))) return [];
      const outside = poses.filter((pose) => distanceToArea(area, pose) > radius);
      const travel = Math.min(...outside.map((pose) => travelInto(area, radius, pose, twist, most)));
      return travel < Infinity ? [{ thing, travel }] : [];
    });
  }

  #ask(things: readonly string[], { holder }: Lease): void {
    const { clock, log, name: robot } = this.#robot;
    const before = this.#asked;
    const isAsked = (thing: string): boolean => before?.request?.things.includes(thing) ?? false;
    const wanted = things.filter((thing) => isAsked(thing) || !this.#holdings.isGranted(thing));
    if (wanted.length === 0) return;
    if (before && wanted.every(isAsked)) return void Object.assign(before, { neededAt: clock.now() });

    const asked: Asked = { request: undefined, neededAt: clock.now() };
    const requests$ = this.#holdings.at(holder).take(wanted, { isPassing: true });
    asked.holding = requests$.subscribe({
      next: (request) => {
        if (!request.isGranted && request.queue)
          log.add({ type: 'note', robot, path: holder, level: 'info', text: waitInWords(request) });
        asked.request = request;
        this.#review();
      },
      error: (error) => {
        this.#release();
        this.#slot.lease?.fail?.(error);
      },
    });
    this.#release();
    this.#asked = asked;
  }

  #release(): void {
    this.#holdBack(undefined);
    this.#asked?.holding?.unsubscribe();
    this.#asked = undefined;
  }

  /** A robot that stands and waits counts in the search for deadlocks, and others keep away from its spot. */
  #holdBack(lease: Lease | undefined): void {
    const [before, request, [here]] = [this.#heldBack, this.#asked?.request, this.#estimate.poses];
    if (before) before.refusal = undefined;
    this.#heldBack = lease;
    if (lease && request) lease.refusal = waitInWords(request);
    if (lease !== before && here)
      request?.waitAt({ x: here.x, y: here.y, radius: radiusOf(this.#robot.size) }, lease !== undefined);
  }
}

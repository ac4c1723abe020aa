import { EMPTY, filter, ignoreElements, merge, type Observable, retry, tap } from 'rxjs';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import { radiusOf, thingsNear } from '../../algorithms/sharing/area.ts';
import { unique } from '../../algorithms/sharing/ledger.ts';
import { ANSWER, type Answer, CLAIM, ROLL_CALL } from '../../algorithms/sharing/protocol.ts';
import { chooseDevice } from '../../core/contracts/device.ts';
import type { Message } from '../../core/contracts/link.ts';
import { elapsed } from '../../core/kernel/clock.ts';
import type { Robot } from '../../core/kernel/robot.ts';
import type { Savepoint } from '../../core/kernel/savepoint.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import type { SharedPlan } from '../../language/plan.ts';
import type { Messenger } from '../../links/talk/messenger.ts';
import { AreaGate } from './gate.ts';
import { Holdings, type SavedHoldings } from './holdings.ts';

/** A robot has left a thing once it is clear of it by this many metres, and by what it drives in this many seconds. */
const [EXIT_MARGIN, EXIT_TIME] = [0.1, 0.5];
/** Seconds after a restart by when its tasks, which may wait 10 s for their sensors, have asked again for what they had. */
const RESUMED_WITHIN = 12;

type Fix = Pose & { readonly lost?: boolean; readonly guesses?: readonly Pose[] };

/** One robot's part in sharing: it tells the coordinator what it is inside and what its tasks want, and hears the answers. */
export class Member {
  readonly holdings: Holdings;
  readonly #plan: SharedPlan;
  readonly #robot: Robot;
  readonly #messenger: Messenger;
  #gates: AreaGate[] = [];
  /** What it may still be inside, while it is lost. */
  #kept: readonly string[] | undefined;
  #last: { readonly fix: Fix; readonly at: number } | undefined;
  /** A claim says where the robot is, so it makes none until it has a pose. */
  #isLocated = false;
  #lastClaim: string | undefined;
  #rollCalls = 0;

  constructor(plan: SharedPlan, robot: Robot, messenger: Messenger, savepoint: Savepoint | undefined) {
    [this.#plan, this.#robot, this.#messenger] = [plan, robot, messenger];
    const floor = { things: plan.things, places: Object.values(robot.places) };
    this.holdings = new Holdings({
      ...floor,
      life: () => messenger.life,
      onChange: () => this.#sendClaim(),
      isHeldBack: () => this.#gates.some((gate) => gate.isHoldingBack),
    });
    const before = savepoint?.recall<SavedHoldings & { rollCalls: number }>();
    if (before) this.holdings.restore(before);
    this.#rollCalls = before?.rollCalls ?? 0;
    savepoint?.keep(() => ({ ...this.holdings.save(), rollCalls: this.#rollCalls }));
  }

  /** Call it once the robot's services are attached. */
  work(): Observable<never> {
    const { devices, clock } = this.#robot;
    const choice = chooseDevice(devices, 'pose');
    const hasAreas = Object.values(this.#plan.things).some(({ area }) => area);
    const pose = hasAreas && 'name' in choice ? devices.get(choice.name) : undefined;
    if (!pose) this.#setInside([]);
    this.#gates = [...devices.values()].flatMap(({ declared, slot, spec = {} }) =>
      pose && declared?.movesRobot && slot
        ? new AreaGate(this.#robot, slot, spec as Partial<BaseSpec>, this.holdings)
        : [],
    );
    return merge(
      this.#messenger.divert([ANSWER, ROLL_CALL]).pipe(
        filter(({ from }) => from === this.#plan.coordinator),
        tap((message) =>
          message.event === ANSWER ? this.holdings.hear(message.data as Answer) : this.#answerRollCall(message),
        ),
      ),
      pose?.samples$?.pipe(
        tap({ next: (fix) => this.#locate(fix as Fix), error: () => this.#locateLost([]) }),
        retry({ delay: () => pose.recovered$ }),
      ) ?? EMPTY,
      elapsed(clock, RESUMED_WITHIN).pipe(tap({ complete: () => this.holdings.dropUnclaimed() })),
    ).pipe(ignoreElements());
  }

  /** A robot that is lost may be inside anything that it has had since, and at any of the places that it guesses. */
  #locateLost(poses: readonly Pose[]): void {
    const { things } = this.#plan;
    const had = [...(this.#kept ?? this.holdings.inside), ...this.holdings.granted];
    this.#kept = unique(had).filter((thing) => things[thing]?.area);
    // Until it has been found once, the coordinator knows better where it was.
    const guessed = this.#last ? poses.flatMap((pose) => thingsNear(things, pose, radiusOf(this.#robot.size))) : [];
    this.#setInside(unique([...this.#kept, ...guessed]));
    for (const gate of this.#gates) gate.locate({ poses, isLost: true });
  }

  #locate(fix: Fix): void {
    if (fix.lost) return void this.#locateLost([fix, ...(fix.guesses ?? [])]);
    const { clock, size } = this.#robot;
    const [last, at] = [this.#last, clock.now()];
    const speed = last && at > last.at ? distanceBetween(last.fix, fix) / (at - last.at) : 0;
    [this.#last, this.#kept] = [{ fix, at }, undefined];
    const { things } = this.#plan;
    const near = thingsNear(things, fix, radiusOf(size) + EXIT_MARGIN + speed * EXIT_TIME);
    const isIn = (thing: string): boolean =>
      this.holdings.held.includes(thing) || thingsNear(things, fix, radiusOf(size)).includes(thing);
    this.#setInside(near.filter(isIn));
    if (!last) this.#sendClaim();
    for (const gate of this.#gates) gate.locate({ poses: [fix], isLost: false });
  }

  #setInside(inside: readonly string[]): void {
    if (this.#isLocated && String(inside) === String(this.holdings.inside)) return;
    [this.holdings.inside, this.#isLocated] = [inside, true];
    this.#sendClaim();
  }

  #answerRollCall({ data }: Message): void {
    if (Object(data).isReleased) this.holdings.revoke();
    this.#rollCalls += 1;
    this.#lastClaim = undefined;
    this.#sendClaim();
  }

  #sendClaim(): void {
    if (!this.#isLocated) return;
    const isUnsure = (this.#kept && !this.#last) || undefined;
    const claim = { ...this.holdings.claim, isRejoining: this.#rollCalls > 1, isUnsure };
    const text = JSON.stringify(claim);
    if (text === this.#lastClaim) return;
    this.#lastClaim = text;
    this.#messenger.sendConfirmed(this.#plan.coordinator, CLAIM, JSON.parse(text));
  }
}

import { z } from 'zod';
import type { EventLog } from '../../core/kernel/event-log.ts';
import type { Savepoint } from '../../core/kernel/savepoint.ts';
import { suggest } from '../../core/values/names.ts';
import { length } from '../../core/values/quantities.ts';
import { specsOf } from '../../devices/specs.ts';
import { liftHeight } from '../shape.ts';
import type { Space } from '../space.ts';
import { docking } from './docking.ts';
import { Platform, parkingReferee } from './platform.ts';
import type { Referee, RefereeKind, Verdict } from './referee.ts';

export const baysSettings = z.strictObject({
  kind: z.literal('bays').describe('Each child must end stowed, and no platform may move while one straddles it.'),
  carrier: z.string().describe('The robot that has the bays and the lift.'),
  children: z
    .record(z.string(), z.string())
    .describe("Where each child must end: a bay's name, or the lift's name for its platform."),
  overhang: length.nonnegative().default('1 cm').describe('How far a child may stick out of a platform that moves.'),
});

type Settings = z.output<typeof baysSettings>;

export const bays: RefereeKind<Settings> = {
  check({ carrier, children }, checking) {
    const { modelOf, refuse } = checking;
    const model = modelOf('carrier', carrier);
    if (!model) return;
    const lifts = specsOf(model, 'lift');
    const within = { ...checking, modelOf: (_: string, robot: string) => modelOf('children', robot) };
    for (const [child, bay] of Object.entries(children)) {
      if (Object.hasOwn(model.bays, bay)) {
        docking.check(
          { kind: 'docking', carrier, child, bay },
          { ...within, refuse: (_, why) => refuse('children', why) },
        );
      } else if (lifts.has(bay)) modelOf('children', child);
      else {
        const known = [...Object.keys(model.bays), ...lifts.keys()];
        refuse('children', `${carrier} has no bay or lift "${bay}". ${suggest(bay, known)}`);
      }
    }
  },
  create: (settings, space, savepoint, log) => new BaysReferee(settings, space, savepoint, log),
};

class BaysReferee implements Referee {
  readonly #settings: Settings;
  readonly #space: Space;
  /** Each with its height after the last step. */
  readonly #platforms = new Map<Platform, number>();
  readonly #ofChildren: readonly Referee[];
  #foul: string | undefined;

  constructor(settings: Settings, space: Space, savepoint: Savepoint | undefined, log: EventLog) {
    this.#settings = settings;
    this.#space = space;
    const carrier = space.body(settings.carrier);
    for (const lift of specsOf(carrier.model, 'lift').keys())
      this.#platforms.set(new Platform(carrier, lift), liftHeight(carrier.stance, lift));
    this.#ofChildren = Object.entries(settings.children).map(([child, bay]) =>
      Object.hasOwn(carrier.model.bays, bay)
        ? docking.create({ kind: 'docking', carrier: carrier.name, child, bay }, space, savepoint?.open(child), log)
        : parkingReferee(new Platform(carrier, bay), space.body(child), space),
    );
    this.#foul = savepoint?.recall<string | undefined>();
    savepoint?.keep(() => this.#foul);
  }

  watch(time: number): string | undefined {
    this.#foul ??= this.#judgePlatforms();
    for (const referee of this.#ofChildren) this.#foul ??= referee.watch(time);
    return this.#foul;
  }

  /** Each metric is the worst of any child. */
  verdict(): Verdict {
    const verdicts = this.#ofChildren.map((referee) => referee.verdict());
    const metrics: Record<string, number> = {};
    for (const [name, value] of verdicts.flatMap((verdict) => Object.entries(verdict.metrics)))
      metrics[name] = (name === 'clearance' ? Math.min : Math.max)(metrics[name] ?? value, value);
    const failure = this.#foul ?? verdicts.find((verdict) => verdict.failure)?.failure;
    return failure === undefined ? { metrics } : { failure, metrics };
  }

  #judgePlatforms(): string | undefined {
    const { carrier, children, overhang } = this.#settings;
    for (const [platform, before] of this.#platforms) {
      const height = liftHeight(platform.carrier.stance, platform.lift);
      if (height === before) continue;
      this.#platforms.set(platform, height);
      for (const child of Object.keys(children)) {
        const out = platform.overhangOf(this.#space.body(child)) ?? 0;
        if (out > overhang)
          return `${carrier}'s platform moved while ${child} straddled it, sticking out by ${(out * 100).toFixed(1)} cm`;
      }
    }
    return undefined;
  }
}

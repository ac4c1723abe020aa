import { z } from 'zod';
import { toDegrees } from '../../algorithms/geometry/angles.ts';
import { compose, ORIGIN, relativeTo } from '../../algorithms/geometry/pose.ts';
import type { Savepoint } from '../../core/kernel/savepoint.ts';
import { suggest } from '../../core/values/names.ts';
import type { Bay, RobotModel } from '../../core/world/robot-model.ts';
import { specsOf } from '../../devices/specs.ts';
import type { Body } from '../body.ts';
import type { Contact } from '../contact.ts';
import { type Block, placeBlock, switchBlock } from '../shape.ts';
import { HIGHEST_LEDGE, overlap } from '../solid.ts';
import type { Space } from '../space.ts';
import type { Referee, RefereeKind, Verdict } from './referee.ts';
import { centimetres } from './rulings.ts';

export const dockingSettings = z.strictObject({
  kind: z.literal('docking').describe("A child must enter a carrier's bay cleanly, and end on the bay's switch."),
  carrier: z.string().describe('The robot that has the bay.'),
  child: z.string().describe('The robot that docks.'),
  bay: z.string().default('bay').describe("The name of the bay in the carrier's model, and of the switch in it."),
});

type Settings = z.output<typeof dockingSettings>;

/** How the child stands to the entrance. Metres and radians. */
interface Alignment {
  /** How far its nose is past the entrance. */
  readonly depth: number;
  readonly lateralError: number;
  readonly headingError: number;
  /** What the entrance inequality has to spare. */
  readonly clearance: number;
}

export const docking: RefereeKind<Settings> = {
  check({ carrier, child, bay }, { modelOf, refuse }) {
    const model = modelOf('carrier', carrier);
    if (modelOf('child', child) && child === carrier) refuse('child', 'A robot cannot dock in itself. Name another.');
    if (!model) return;
    if (!Object.hasOwn(model.bays, bay)) {
      refuse('bay', `${carrier} has no bay "${bay}". ${suggest(bay, Object.keys(model.bays))}`);
    } else if (!findSwitch(model, bay)) {
      refuse('bay', `${carrier} has no switch "${bay}". Give its model one at the back of that bay.`);
    }
  },
  create: (settings, space, savepoint) => new DockingReferee(settings, space, savepoint),
};

class DockingReferee implements Referee {
  readonly #space: Space;
  readonly #carrier: Body;
  readonly #child: Body;
  readonly #bay: Bay;
  readonly #switch: Block;
  /** The tightest crossing of the entrance so far. */
  #crossing: Alignment | undefined;
  #inside = false;
  #foul: string | undefined;

  constructor({ carrier, child, bay }: Settings, space: Space, savepoint?: Savepoint) {
    this.#space = space;
    this.#carrier = space.body(carrier);
    this.#child = space.body(child);
    this.#bay = this.#carrier.model.bays[bay] as Bay;
    this.#switch = findSwitch(this.#carrier.model, bay) as Block;
    const before = savepoint?.recall<[Alignment | undefined, boolean, string | undefined]>();
    if (before) [this.#crossing, this.#inside, this.#foul] = before;
    savepoint?.keep(() => [this.#crossing, this.#inside, this.#foul]);
  }

  watch(): string | undefined {
    this.#foul ??= this.#judgeContacts() ?? this.#judgeCrossing();
    return this.#foul;
  }

  verdict(): Verdict {
    const failure = this.#foul ?? this.#judgeEnd();
    const { depth: _, ...metrics } = this.#crossing ?? { depth: 0 };
    return failure === undefined ? { metrics } : { failure, metrics };
  }

  #judgeCrossing(): string | undefined {
    const now = this.#alignment();
    const wasInside = this.#inside;
    this.#inside = now.depth >= 0 && now.depth <= this.#bay.depth && now.lateralError < this.#bay.width / 2;
    if (wasInside || !this.#inside) return undefined;
    if (!this.#crossing || now.clearance < this.#crossing.clearance) this.#crossing = now;
    return now.clearance > 0 ? undefined : `${this.#child.name} crossed the entrance out of line: ${describe(now)}`;
  }

  #judgeContacts(): string | undefined {
    const pair = [this.#carrier, this.#child];
    const contact = this.#space.contacts.find(({ mover, other }) =>
      pair.every((body) => body === mover || body === other.body),
    );
    return contact && `${this.#child.name} touched ${this.#whatWasTouched(contact)}`;
  }

  #whatWasTouched({ mover, solid, other, push }: Contact): string {
    const carrier = `${this.#carrier.name}'s`;
    const part = mover === this.#carrier ? solid : other.solid;
    if (part.name !== 'body') return `the edge of ${carrier} raised platform`;
    const now = this.#alignment();
    const { width, depth, level, height } = this.#bay;
    const { size } = this.#child.model;
    if (now.lateralError > width || now.depth > depth || now.depth < -size.length) return `${carrier} body`;

    const above = this.#child.stance.z - this.#carrier.stance.z - level;
    if (above <= -HIGHEST_LEDGE / 2 || above + size.height > height) {
      const side = above < 0 ? 'below' : 'above';
      return `${carrier} body at the wrong height: ${centimetres(Math.abs(above))} ${side} the bay's floor`;
    }
    const headOn = Math.abs(relativeTo({ ...ORIGIN, heading: this.#carrier.stance.heading }, push).x) > Math.SQRT1_2;
    if (headOn && now.depth > depth / 2) return `the back wall of ${carrier} bay`;
    return `${this.#inside ? 'a wall' : 'the entrance'} of ${carrier} bay: ${describe(now)}`;
  }

  #judgeEnd(): string | undefined {
    const child = this.#child.name;
    if (!this.#crossing) return `${child} never entered ${this.#carrier.name}'s bay`;
    return this.#onSwitch() ? undefined : `${child} entered the bay, but did not end on its switch`;
  }

  #onSwitch(): boolean {
    const zone = placeBlock(this.#switch, this.#carrier.stance);
    return this.#child.solids.some((solid) => overlap(zone, solid));
  }

  #alignment(): Alignment {
    const { length, width } = this.#child.model.size;
    const inward = { x: this.#carrier.model.size.length / 2, y: this.#bay.y, heading: Math.PI };
    const centre = relativeTo(compose(this.#carrier.stance, inward), this.#child.stance);
    const nose = compose(centre, { x: length / 2, y: 0 });
    // The rule does not say where on the child the error is measured, so the worse of nose and centre counts.
    const lateralError = Math.max(Math.abs(nose.y), Math.abs(centre.y));
    const clearance = (this.#bay.width * Math.cos(centre.heading)) / 2 - lateralError - width / 2;
    return { depth: nose.x, lateralError, headingError: Math.abs(centre.heading), clearance };
  }
}

function findSwitch(model: RobotModel, name: string): Block | undefined {
  const all = [...specsOf(model, 'switches').values()].flatMap(({ switches }) => Object.entries(switches));
  const found = all.find(([candidate]) => candidate === name);
  return found && switchBlock(...found);
}

const describe = ({ lateralError, headingError }: Alignment): string =>
  `${centimetres(lateralError)} off centre and ${toDegrees(headingError).toFixed(1)} deg off straight`;

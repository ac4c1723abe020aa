import { z } from 'zod';
import { toDegrees } from '../../../algorithms/geometry/angles.ts';
import { compose, ORIGIN, relativeTo } from '../../../algorithms/geometry/pose.ts';
import { defineReferee, suggest, type TrueBody, type TrueContact } from '../../../core/index.ts';
import { specsOf } from '../../../devices/specs.ts';
import { centimetres, contactBetween } from './reasons.ts';

type Model = TrueBody['model'];
type Bay = Model['bays'][string];

/** Metres. A child whose wheels are this far below a bay's floor is at the wrong height. */
const BELOW_FLOOR = 0.0025;

/** How the child stands to the entrance. Metres and radians. */
interface Alignment {
  /** How far its nose is past the entrance. */
  readonly depth: number;
  readonly lateralError: number;
  readonly headingError: number;
  /** What the entrance inequality has to spare. */
  readonly clearance: number;
}

export const docking = defineReferee({
  name: 'docking',
  summary: "A child must enter a carrier's bay cleanly, and end on the bay's switch.",
  inputs: {
    carrier: z.string().describe('The robot that has the bay.'),
    child: z.string().describe('The robot that docks.'),
    bay: z.string().default('bay').describe("The name of the bay in the carrier's model, and of the switch in it."),
  },
  check({ inputs: { carrier, child, bay }, modelOf, refuse }) {
    const model = modelOf('carrier', carrier);
    if (modelOf('child', child) && child === carrier) refuse('child', 'A robot cannot dock in itself. Name another.');
    if (!model) return;
    if (!Object.hasOwn(model.bays, bay)) {
      refuse('bay', `${carrier} has no bay "${bay}". ${suggest(bay, Object.keys(model.bays))}`);
    } else if (!findSwitch(model, bay)) {
      refuse('bay', `${carrier} has no switch "${bay}". Give its model one at the back of that bay.`);
    }
  },
  judge({ inputs, bodyOf, contacts }, savepoint) {
    const [carrier, child] = [bodyOf(inputs.carrier), bodyOf(inputs.child)];
    const bay = carrier.model.bays[inputs.bay] as Bay;
    // `crossing` is the tightest crossing of the entrance so far.
    let [crossing, isInside, foul] = savepoint.recall<[Alignment?, boolean?, string?]>() ?? [undefined, false];
    savepoint.keep(() => [crossing, isInside, foul]);

    function judgeCrossing(): string | undefined {
      const now = alignmentOf(child, carrier, bay);
      const wasInside = isInside;
      isInside = now.depth >= 0 && now.depth <= bay.depth && now.lateralError < bay.width / 2;
      if (wasInside || !isInside) return undefined;
      if (!crossing || now.clearance < crossing.clearance) crossing = now;
      return now.clearance > 0 ? undefined : `${child.name} crossed the entrance out of line: ${describe(now)}`;
    }

    function whatWasTouched({ mover, moverPart, otherPart, normal }: TrueContact): string {
      const its = `${carrier.name}'s`;
      if ((mover === carrier ? moverPart : otherPart) !== 'body') return `the edge of ${its} raised platform`;
      const now = alignmentOf(child, carrier, bay);
      const { size } = child;
      if (now.lateralError > bay.width || now.depth > bay.depth || now.depth < -size.length) return `${its} body`;

      const above = child.pose.z - carrier.pose.z - bay.level;
      if (above <= -BELOW_FLOOR || above + size.height > bay.height) {
        const side = above < 0 ? 'below' : 'above';
        return `${its} body at the wrong height: ${centimetres(Math.abs(above))} ${side} the bay's floor`;
      }
      const headOn = Math.abs(relativeTo({ ...ORIGIN, heading: carrier.pose.heading }, normal).x) > Math.SQRT1_2;
      if (headOn && now.depth > bay.depth / 2) return `the back wall of ${its} bay`;
      return `${isInside ? 'a wall' : 'the entrance'} of ${its} bay: ${describe(now)}`;
    }

    return {
      watch() {
        const contact = contactBetween(carrier, child, contacts());
        foul ??= contact ? `${child.name} touched ${whatWasTouched(contact)}` : judgeCrossing();
        return foul;
      },
      verdict() {
        if (!crossing) return { failure: `${child.name} never entered ${carrier.name}'s bay` };
        const { depth: _, ...metrics } = crossing;
        const endSwitch = findSwitch(carrier.model, inputs.bay);
        const isOnSwitch = endSwitch && carrier.boxOverlaps(endSwitch, child);
        return { metrics, failure: !isOnSwitch && `${child.name} entered the bay, but did not end on its switch` };
      },
    };
  },
});

function alignmentOf(child: TrueBody, carrier: TrueBody, bay: Bay): Alignment {
  const { length, width } = child.size;
  const inward = { x: carrier.size.length / 2, y: bay.y, heading: Math.PI };
  const centre = relativeTo(compose(carrier.pose, inward), child.pose);
  const nose = compose(centre, { x: length / 2, y: 0 });
  // The rule does not say where on the child the error is measured, so the worse of nose and centre counts.
  const lateralError = Math.max(Math.abs(nose.y), Math.abs(centre.y));
  const clearance = (bay.width * Math.cos(centre.heading)) / 2 - lateralError - width / 2;
  return { depth: nose.x, lateralError, headingError: Math.abs(centre.heading), clearance };
}

const findSwitch = (model: Model, name: string) =>
  [...specsOf(model, 'switches').values()].find(({ switches }) => Object.hasOwn(switches, name))?.switches[name];

const describe = ({ lateralError, headingError }: Alignment): string =>
  `${centimetres(lateralError)} off centre and ${toDegrees(headingError).toFixed(1)} deg off straight`;

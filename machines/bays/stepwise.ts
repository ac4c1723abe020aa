// Blind drives that must end within a centimetre or two. A child dead-reckons to a place that is surely short of its goal, and
// then takes each step on its mother's word, so a lost message can only delay it.
import { again, askMother, keepCourse } from './steps.ts';

/** About half the way from a bay's switch to its back wall, or from the platform's switch to its edge. */
const STEP = '8 mm';
/** Metres to each side of `bayAt` within which a child goes by steps: far more than dead reckoning is wrong by. */
const BAY_MARGIN = 0.03;

/** A course, a pace, and the places past the entrance at which the steps begin and end. */
interface Leg {
  readonly from: unknown;
  readonly pace: number;
  readonly short: number;
  readonly farthest: number;
}

/** The body of a state that drives a leg. Its parent must leave it on the mother's word. */
export function stepwise<Context>(legOf: (context: Context) => Leg, whileStopped = {}) {
  const driveTo = (end: 'short' | 'farthest', atMost?: string) => ({
    invoke: {
      src: 'drive-blind',
      input({ context }: { context: Context }) {
        const { from, pace, [end]: to } = legOf(context);
        return { from, to, pace, atMost };
      },
      onDone: { target: 'stopped', actions: keepCourse },
    },
  });
  return {
    initial: 'reckoning',
    states: {
      reckoning: driveTo('short'),
      stopped: { invoke: askMother('may-step', 'stepping', '$course'), on: whileStopped },
      stepping: driveTo('farthest', STEP),
    },
  };
}

/** The drive into a bay, at the pace in the input so named. The mother grants a step only while her switch is open. */
export const intoBay = <Pace extends string>(pace: Pace) =>
  stepwise(
    (context: { course?: unknown; bayAt: number } & Record<Pace, number>) => ({
      from: context.course,
      pace: context[pace],
      short: context.bayAt - BAY_MARGIN,
      farthest: context.bayAt + BAY_MARGIN,
    }),
    // A mother who has been restarted must be asked again.
    { ready: again('stopped') },
  );

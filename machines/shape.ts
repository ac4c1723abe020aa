import { length } from '../core/quantities.ts';
import { defineMachine } from './define-machine.ts';

/** A rule's number in Cao, Li and Liu's list, and the shape that it leads to. */
type Rule = readonly [number: number, shape?: string];

const SENSED: Readonly<Record<string, string>> = {
  flat: 'smooth ground',
  rough: 'rough ground',
  blocked: 'blocked, and backed off',
  gentle: 'a slope under 10 deg',
  slope: 'a slope of 10 to 20 deg',
  steep: 'a slope of 20 to 30 deg',
};

/** The state of one shape. The kinds of ground in `easier` lead to a less able shape, so they must last longer. */
function inShape(shape: string, rules: Readonly<Record<string, Rule>>, easier: readonly string[] = []) {
  const each = <Value>(make: (event: string, rule: Rule) => Value): Record<string, Value> =>
    Object.fromEntries(Object.entries(rules).map(([event, rule]) => [event, make(event, rule)]));
  const notes = each((event, [number, to]) => `Rule ${number}: ${SENSED[event]}, so ${to ?? `it stays ${shape}`}`);
  return {
    invoke: [
      { src: 'take-shape', input: { shape } },
      { src: 'watch-ground', input: { settle: '$settle', clearance: '$clearance', easier, notes } },
    ],
    on: each((_, [, target]) => (target ? { target } : {})),
  };
}

/**
 * It runs beside the steps that drive, and never ends. Rules 5 and 9 change no shape, but go round: they are the
 * tree's, as is backing off.
 *
 * @example { race: [{ machine: shape }, { go-to-coordinates: $goal }] }
 */
export const shape = defineMachine({
  summary: 'Keeps a shape-shifting robot in the shape that suits the ground: side-by-side, triangle or line.',
  inputs: {
    settle: length.positive().default('80 cm').describe('How far harder ground must last before it changes shape.'),
    clearance: length.positive().default('3 m').describe('How far easier ground must last before it changes back.'),
  },
  listensTo: [],
  config: {
    id: 'shape',
    initial: 'side-by-side',
    states: {
      'side-by-side': inShape('side-by-side', {
        rough: [2, 'triangle'],
        blocked: [3, 'triangle'],
        gentle: [6],
        slope: [7, 'triangle'],
        steep: [8, 'line'],
      }),
      triangle: inShape(
        'triangle',
        { flat: [1, 'side-by-side'], blocked: [4, 'line'], gentle: [6], steep: [8, 'line'] },
        ['flat'],
      ),
      line: inShape(
        'line',
        { flat: [1, 'side-by-side'], rough: [2, 'triangle'], gentle: [6], slope: [7, 'triangle'] },
        ['flat', 'rough', 'slope'],
      ),
    },
  },
});

import { length } from '../../core/index.ts';
import { defineMachine } from '../define-machine.ts';

/** A rule's number in Cao, Li and Liu's list, what is sensed, and the shape that it calls for. */
type Rule = readonly [number: number, sensed: string, shape?: string];

/** The rules that hold in every shape, by the event of `watch-ground`. */
const ON_GROUND: Readonly<Record<string, Rule>> = {
  flat: [1, 'smooth ground', 'side-by-side'],
  rough: [2, 'rough ground', 'triangle'],
  gentle: [6, 'a slope under 10 deg'],
  slope: [7, 'a slope of 10 to 20 deg', 'triangle'],
  steep: [8, 'a slope of 20 to 30 deg', 'line'],
};

/**
 * A shape that has no room shows the robot where it is. The paper's table ranks `line` best in a narrow passage, and
 * `side-by-side` in a tight space, where a line has no room.
 */
const WITHOUT_ROOM = { 'side-by-side': 'line', triangle: 'line', line: 'side-by-side' };

/** The state of one shape. The kinds of ground in `easier` lead to a less able shape, so they must last longer. */
function inShape(shape: keyof typeof WITHOUT_ROOM, easier: readonly string[], blocked?: Rule) {
  const notes: Record<string, string> = {};
  const on: Record<string, string> = { 'no-room': WITHOUT_ROOM[shape] };
  for (const [event, [number, sensed, wanted = shape]] of Object.entries({
    ...ON_GROUND,
    ...(blocked && { blocked }),
  })) {
    notes[event] = `Rule ${number}: ${sensed}, so it ${wanted === shape ? 'stays' : 'changes to'} ${wanted}`;
    if (wanted !== shape) on[event] = wanted;
  }
  const watching = { settle: '$settle', clearance: '$clearance', easier, notes };
  return {
    invoke: [
      { src: 'take-shape', input: { shape } },
      { src: 'watch-ground', input: watching },
    ],
    on,
  };
}

/**
 * It runs beside the steps that drive, and never ends. Rules 5 and 9 change no shape, but go round: they are the
 * tree's, as is backing off.
 *
 * @example { race: [{ machine: shape }, { go-to-coordinates: $goal }] }
 */
export const shape = defineMachine({
  summary:
    'Keeps a shape-shifting robot in the shape that suits the ground and the room: side-by-side, triangle or line.',
  inputs: {
    settle: length.positive().default('80 cm').describe('How far harder ground must last before it changes shape.'),
    clearance: length.positive().default('3 m').describe('How far easier ground must last before it changes back.'),
  },
  listensTo: [],
  config: {
    id: 'shape',
    initial: 'side-by-side',
    states: {
      'side-by-side': inShape('side-by-side', [], [3, 'blocked', 'triangle']),
      triangle: inShape('triangle', ['flat'], [4, 'blocked', 'line']),
      line: inShape('line', ['flat', 'rough', 'slope']),
    },
  },
});

import { duration } from '../../core/values/quantities.ts';
import { Rest, restPeriod } from '../bases/rest.ts';
import { defineSerialDriver } from '../serial/define-serial-driver.ts';
import { Board } from './board.ts';
import { Bus } from './bus.ts';
import { boardsOf, devicesOf, firstBoard, otherBoards } from './settings.ts';

/** Seconds. A board's watchdog times out after 0.3 s, which must leave room for a lost frame. */
const LONGEST_PERIOD = 0.1;

export const marsupialBoard = defineSerialDriver({
  name: 'marsupial-board',
  summary: "Marsupial's own motion board, or several on an RS-485 bus: wheels, a lift, switches, a servo and an arm.",
  baud: 115_200,
  // The firmware's watchdog stops the wheels and the lift. The servo and the arm move only while the host leads them.
  stopsByItself: true,
  settings: {
    ...firstBoard,
    otherBoards,
    period: duration
      .positive()
      .default('20 ms')
      .refine((value) => value <= LONGEST_PERIOD, `It must be at most ${LONGEST_PERIOD} s, for the board's watchdog.`)
      .describe('The time between two queries to one board.'),
    restPeriod,
  },
  devices: (settings) =>
    Object.fromEntries(
      boardsOf(settings).flatMap(({ prefix, board }) =>
        Object.entries(devicesOf(board)).map(([name, device]) => [prefix + name, device]),
      ),
    ),
  talk(context) {
    const { settings, line } = context;
    const boards = boardsOf(settings).map(({ prefix, board }) => new Board(board, prefix, context));
    let bus: Bus | undefined;
    const rest = new Rest(settings, () => bus?.wake());
    return {
      connected() {
        bus = new Bus(line, boards, settings, rest);
      },
      receive: (bytes) => bus?.receive(bytes),
      closing() {
        for (const { station } of boards) station.reset();
      },
      actuators: rest.watch(Object.assign({}, ...boards.map(({ actuators }) => actuators))),
    };
  },
});

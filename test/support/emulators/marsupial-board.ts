import { boardDecoder, encodeBoardFrame } from '../../../protocols/marsupial-board.ts';
import { ladderLevel } from '../../../protocols/switch-ladder.ts';
import { OwnMechanics } from './board-mechanics.ts';
import { Emulator } from './emulator.ts';

const WATCHDOG = 0.3;

/** The carrier, as the driver has it by default. */
const USUAL = {
  address: 1,
  wheelTrack: 0.45,
  ticksPerMeter: 5000,
  lag: 0.1,
  counts: [0, 0],
  lift: { travel: 0.25, step: 0.00002, height: 0 },
  ladder: { pullUp: 10_000, resistors: { platform: 10_000, bay: 4700 } },
};

/** Whether a frame that was heard stops the wheels. Its bytes vary, with the sequence number and the CRC. */
export const stopsWheels = ({ command }) => command?.linear === 0 && command.angular === 0;

/** One board, as docs/guide/marsupial-board.md describes it. */
class Board {
  contact = false;
  battery = 0;
  /** The arm's fields and `suction`, as it was last told to take them. */
  arm = undefined;
  /** A wheel is jammed. */
  isJammed = false;
  /** Takes the place of the ladder's true level. */
  ladderReading = undefined;
  isSilent = false;
  #sinceCommand = 0;

  constructor(options) {
    this.options = { ...USUAL, ...options, lift: { ...USUAL.lift, ...options.lift } };
    this.mechanics = options.mechanics ?? new OwnMechanics(this.options);
    this.reset(this.options.counts);
  }

  reset(counts = [0, 0]) {
    Object.assign(this, { restarted: true, timedOut: false, stalled: false, liftFault: false, servoPulse: 0 });
    this.mechanics.restart();
    this.zero = this.mechanics.travel.map((travel, side) => travel * this.options.ticksPerMeter - counts[side]);
    this.#halt();
  }

  advance(seconds) {
    this.mechanics.advance(seconds);
    this.#sinceCommand += seconds;
    if (this.#sinceCommand < WATCHDOG || !this.isActive) return;
    this.timedOut = true;
    this.#halt();
  }

  obey({ acknowledge, linear, angular, moveLift, liftDepth, liftRate, servoPulse, moveArm, ...arm }) {
    const { ticksPerMeter, lift } = this.options;
    this.#sinceCommand = 0;
    this.restarted &&= !acknowledge;
    if (this.restarted) return;
    const isDriving = linear !== 0 || angular !== 0;
    this.isActive = isDriving || moveLift;
    this.stalled = isDriving && (this.stalled || this.isJammed);
    this.mechanics.drive(
      [linear - angular, linear + angular].map((speed) => (this.stalled ? 0 : speed / 1000 / ticksPerMeter)),
    );
    const isOutOfRange = liftDepth < 0 || liftDepth > Math.round(lift.travel / lift.step);
    this.liftFault = moveLift && (this.liftFault || isOutOfRange);
    const height = Math.max(0, lift.travel - liftDepth * lift.step);
    this.mechanics.moveLift(moveLift && !this.liftFault ? height : undefined, liftRate * lift.step);
    this.servoPulse = servoPulse || this.servoPulse;
    if (moveArm) this.arm = arm;
  }

  takeState() {
    const { ticksPerMeter, lift, ladder } = this.options;
    const { restarted, timedOut, stalled, contact, liftFault, battery, mechanics } = this;
    const [leftSpeed, rightSpeed] = mechanics.wheels.speeds.map((speed) => Math.round(speed * ticksPerMeter * 1000));
    const [leftCount, rightCount] = mechanics.travel.map(
      (travel, side) => Math.floor(travel * ticksPerMeter - this.zero[side]) | 0,
    );
    this.timedOut = false;
    return {
      ...{ restarted, timedOut, stalled, contact, liftFault, battery, leftSpeed, rightSpeed, leftCount, rightCount },
      liftHomed: mechanics.lift.isHomed,
      liftMoving: mechanics.lift.moving,
      liftDepth: Math.round((lift.travel - mechanics.lift.height) / lift.step),
      ladder: this.ladderReading ?? ladderLevel(ladder, mechanics.switches),
    };
  }

  #halt() {
    this.isActive = false;
    this.mechanics.drive([0, 0]);
    this.mechanics.moveLift(undefined);
  }
}

/**
 * A bus of Marsupial boards: one with these options, and one more for each entry of `others`. A board's `mechanics`
 * take the place of its own wheels, lift and switches.
 */
export class MarsupialBoardEmulator extends Emulator {
  #decode = boardDecoder();

  constructor({ others = [], ...first }) {
    super();
    this.boards = [first, ...others].map((options) => new Board(options));
    [this.board] = this.boards;
  }

  get wheels() {
    return this.board.mechanics.wheels;
  }

  get lift() {
    return this.board.mechanics.lift;
  }

  /** Whether each is closed. Set them to press them. */
  get switches() {
    return this.board.mechanics.switches;
  }

  reset() {
    this.board.reset();
  }

  hear(bytes) {
    for (const frame of this.#decode(bytes)) {
      this.heard.push(frame);
      const { type, address, sequence, command } = frame;
      const board = this.boards.find(({ options }) => options.address === address);
      if (!board || !command) continue;
      board.obey(command);
      if (type !== 'query' || board.isSilent) continue;
      this.send(encodeBoardFrame({ type: 'state', address, sequence, state: board.takeState() }));
    }
  }

  advance(seconds) {
    for (const board of this.boards) board.advance(seconds);
  }
}

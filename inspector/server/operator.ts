import { randomBytes } from 'node:crypto';
import type { WebSocket } from 'ws';
import { z } from 'zod';
import { ANSWER, LONGEST_ANSWER } from '../../core/contracts/reports.ts';
import { messageOf } from '../../core/files/problem.ts';
import { wallTime } from '../../core/kernel/clock.ts';
import { LONGEST_DRIVE, type OperatorCommand } from '../../core/kernel/operator-command.ts';
import type { FromOperator, ToOperator } from '../model/operator-protocol.ts';
import { siteOf } from '../model/site.ts';
import { hindranceTo } from '../model/standing.ts';
import type { Desk } from './desk.ts';

/** Milliseconds between two beats. */
const BEAT = 50;
/** Seconds after its last command for which a page keeps other pages from driving that robot. */
const RIGHT_OF_WAY = 1;
/** Bytes. A page that has this much waiting for it is sent no more. */
const LONGEST_QUEUE = 64_000;

const request = z.discriminatedUnion('type', [
  z.object({ type: z.literal('drive'), robot: z.string(), forward: z.number(), turn: z.number(), at: z.number() }),
  z.object({ type: z.literal('let-go') }),
  z.object({ type: z.literal('answer'), id: z.string(), answer: z.string() }),
  z.object({ type: z.literal('submit-job'), robot: z.string(), job: z.record(z.string(), z.unknown()) }),
  z.object({ type: z.literal('cancel-job'), robot: z.string(), id: z.string() }),
  z.object({ type: z.enum(['pause', 'resume', 'emergency-stop']) }),
]);

/**
 * Serves one operator's page. A command to drive lasts from the beat that it answers, not from when it arrives. So the
 * robot stops in time after a finger lifts, however late the network delivers what was sent before.
 */
export class Operator {
  readonly #socket: WebSocket;
  readonly #desk: Desk;
  #told = '';
  #mapped: object | undefined;

  constructor(socket: WebSocket, desk: Desk) {
    this.#socket = socket;
    this.#desk = desk;
    const beating = setInterval(() => this.#beat(), BEAT).unref();
    socket.on('message', (data) => this.#attempt(() => this.#hear(String(data))));
    socket.on('close', () => {
      clearInterval(beating);
      this.#attempt(() => this.#letGo());
    });
    this.#beat();
  }

  /** Whether it has been sent all there is. */
  get isUpToDate(): boolean {
    return this.#told === JSON.stringify(this.#desk.view);
  }

  #beat(): void {
    const { view } = this.#desk;
    const text = JSON.stringify(view);
    if (text !== this.#told && this.#send({ type: 'view', view })) this.#told = text;
    // A map is large, and a team's description changes with each process that joins.
    const { description } = this.#desk.feed.status;
    if (description.places !== this.#mapped && this.#send({ type: 'site', site: siteOf(description) }))
      this.#mapped = description.places;
    this.#send({ type: 'beat', at: wallTime() });
  }

  #hear(text: string): void {
    const parsed = request.safeParse(JSON.parse(text));
    if (!parsed.success) throw new Error(`That request is not understood. ${z.prettifyError(parsed.error)}`);
    const asked: FromOperator = parsed.data;
    if (asked.type === 'drive') this.#drive(asked);
    else if (asked.type === 'let-go') this.#letGo();
    else if (asked.type === 'answer') this.#answer(asked);
    else if (asked.type === 'submit-job' || asked.type === 'cancel-job') {
      const data = 'job' in asked ? { id: randomBytes(4).toString('hex'), ...asked.job } : { id: asked.id };
      this.#command({ type: 'send', robot: asked.robot, event: asked.type, data });
    } else this.#command(asked);
  }

  #drive({ robot, forward, turn, at }: Extract<FromOperator, { type: 'drive' }>): void {
    const { feed, drivers } = this.#desk;
    const hindrance = hindranceTo(feed.status, 'drive');
    const [driver, lasting] = [drivers.get(robot), at + LONGEST_DRIVE - wallTime()];
    if (hindrance) throw new Error(hindrance);
    if (driver && driver.page !== this && wallTime() - driver.at < RIGHT_OF_WAY)
      throw new Error(`Another page is driving ${robot}.`);
    if (lasting <= 0) throw new Error('The connection is too slow to drive.');
    this.#command({ type: 'drive', robot, forward, turn, lasting });
    drivers.set(robot, { page: this, at: wallTime() });
  }

  #letGo(): void {
    const { drivers, feed } = this.#desk;
    for (const [robot, { page }] of drivers) {
      if (page !== this) continue;
      drivers.delete(robot);
      feed.command?.({ type: 'let-go', robot });
    }
  }

  #answer({ id, answer }: Extract<FromOperator, { type: 'answer' }>): void {
    const question = this.#desk.questions.find((open) => open.id === id);
    if (!question) throw new Error('That question is no longer open.');
    if (answer.length > LONGEST_ANSWER) throw new Error(`An answer may have at most ${LONGEST_ANSWER} characters.`);
    this.#command({ type: 'send', robot: question.robot, event: ANSWER, data: { id, answer } });
  }

  #command(command: OperatorCommand): void {
    if (!this.#desk.feed.command) throw new Error('No mission is running.');
    this.#desk.feed.command(command);
  }

  #attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.#send({ type: 'refusal', reason: messageOf(error) });
    }
  }

  #send(message: ToOperator): boolean {
    const isOpen = this.#socket.readyState === this.#socket.OPEN && this.#socket.bufferedAmount < LONGEST_QUEUE;
    if (isOpen) this.#socket.send(JSON.stringify(message));
    return isOpen;
  }
}

import { NEVER, Subject } from 'rxjs';
import type { Device } from '../../core/contracts/device.ts';
import type { Link, Message } from '../../core/contracts/link.ts';
import type { Clock } from '../../core/kernel/clock.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { Calendar } from '../../core/kernel/robot.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import { createInProcessLink } from '../../links/in-process-link.ts';
import type { Header, RecordedDevice } from '../../recording/header.ts';
import { RecordedSaving } from '../checkpoint/saving.ts';
import { ProgramCalls } from '../program/calls.ts';
import { frameMaker } from '../recorded-frames.ts';
import type { RigHooks } from '../rig/site.ts';
import type { Site, SiteContext } from '../site.ts';

/** Takes the recording's next event, if it is of this type, happened now, and fits. */
export type Ask = <Type extends RunEvent['type']>(
  type: Type,
  fits?: (event: Extract<RunEvent, { type: Type }>) => boolean,
) => Extract<RunEvent, { type: Type }> | undefined;

interface Feed {
  sample(value: unknown): void;
  fault(reason: string | undefined): void;
}

/** A site at which nothing happens but what it is handed. Commands and messages go nowhere. */
export class RecordedSite implements Site {
  readonly robots: Site['robots'];
  readonly link: Link;
  readonly calendar: Calendar;
  readonly places: Site['places'];
  readonly life: Site['life'];
  readonly clock: Clock;
  readonly programs: ProgramCalls;
  readonly saving: RecordedSaving | undefined;
  readonly #context: SiteContext & RigHooks;
  readonly #ask: Ask;
  readonly #feeds = new Map<string, Feed>();
  readonly #inboxes: ReadonlyMap<string, Subject<Message>>;
  readonly #frameOf: (sample: unknown) => unknown;
  #epoch: number;

  constructor(header: Header, context: SiteContext, clock: Clock, ask: Ask) {
    const { plan, log, random } = context;
    const names = plan.robots.map(({ name }) => name);
    this.#context = context;
    this.#ask = ask;
    this.#frameOf = frameMaker(header.plan);
    this.#epoch = header.calendar.epoch;
    this.clock = clock;
    this.programs = new ProgramCalls(log);
    this.programs.hearsOfStops = header.version > 1;
    this.saving = header.start?.isLive ? new RecordedSaving() : undefined;
    this.places = header.places;
    this.life = header.life;

    // A robot that ran in another process stays there. One that the mission has gained runs here, without devices.
    const recorded = new Map(header.robots.map(({ name, devices }) => [name, devices]));
    const isElsewhere = (name: string): boolean =>
      !recorded.has(name) && header.plan.robots.some((robot) => robot.name === name);
    const devicesOf = (robot: string): Record<string, Device> =>
      mapValues(recorded.get(robot) ?? {}, (device, name) => this.#standIn(robot, name, device));
    this.robots = new Map(names.filter((name) => !isElsewhere(name)).map((name) => [name, devicesOf(name)]));

    this.#inboxes = new Map(names.map((name) => [name, new Subject()]));
    const { send } = createInProcessLink({ robots: names, clock, log, random: random.fork('link'), loss: 1 });
    this.link = { send, inbox: (robot) => this.#inboxes.get(robot) ?? NEVER };
    this.calendar = {
      zone: header.calendar.zone,
      now: () => {
        this.#epoch = ask('calendar')?.epoch ?? this.#epoch;
        return this.#epoch + clock.now() * 1000;
      },
    };
  }

  hand(input: RunEvent): void {
    const { intervene, keepResumable } = this.#context;
    // Whatever locks the actuators suspends the checkpoint first.
    if (input.type === 'lock') keepResumable?.();
    if (input.type === 'sample') this.#feeds.get(keyOf(input.robot, input.sensor))?.sample(input.value);
    else if (input.type === 'fault')
      this.#feeds.get(keyOf(input.robot, input.device))?.fault(input.reason ?? undefined);
    else if (input.type === 'message') this.#inboxes.get(input.message.to)?.next(input.message);
    else if (input.type === 'answer') this.programs.hand(input);
    else if (input.type === 'saved') this.saving?.hand(input);
    else if (input.type === 'calendar') this.#epoch = input.epoch;
    else if (input.type === 'lock' || input.type === 'foul' || input.type === 'abort' || input.type === 'restart')
      intervene(input);
    // What an operator sends is recorded once more, as the message that it becomes.
    else if (input.type === 'operator' && input.command.type !== 'send') intervene(input);
  }

  close(): void {
    this.#feeds.clear();
  }

  #standIn(robot: string, name: string, { kind, spec, isSensor, isActuator }: RecordedDevice): Device {
    const [samples$, faults$] = [new Subject<unknown>(), new Subject<string | undefined>()];
    this.#feeds.set(keyOf(robot, name), {
      sample: (value) => samples$.next(this.#context.plan.kinds.get(kind)?.frames ? this.#frameOf(value) : value),
      fault: (reason) => faults$.next(reason),
    });
    let calls = 0;
    const act = (): void => {
      calls += 1;
      const refusal = this.#ask('refusal', (it) => it.robot === robot && it.actuator === name && it.call === calls);
      if (refusal) throw new Error(refusal.reason);
    };
    const actuator = isActuator ? { command: act, stop: act } : undefined;
    return { kind, spec, faults$, samples$: isSensor ? samples$ : undefined, actuator };
  }
}

const keyOf = (robot: string, device: string): string => `${robot}\n${device}`;

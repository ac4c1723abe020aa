import { filter, finalize, first, NEVER, Subject, take, tap } from 'rxjs';
import { z } from 'zod';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import type { Link, Message } from '../../core/contracts/link.ts';
import { DEFAULT_TEAM } from '../../core/contracts/talk.ts';
import { every } from '../../core/kernel/clock.ts';
import { EventLog } from '../../core/kernel/event-log.ts';
import { Handover } from '../../core/kernel/handover.ts';
import { Queue } from '../../core/kernel/queue.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { Robot } from '../../core/kernel/robot.ts';
import { type Data, runTask, type Task } from '../../core/kernel/task.ts';
import { Messenger } from '../../links/talk/messenger.ts';
import { dockingChild } from '../../machines/docking/docking-child.ts';
import { dockingMother } from '../../machines/docking/docking-mother.ts';
import * as skills from '../../skills/index.ts';

/** The delay of each copy of a message that arrives. With none, it is lost. */
export type Fate = (message: Message, now: number) => readonly number[];
export const ON_TIME = [0.03];

const FRAME = 0.13;
/** Metres past the entrance at which the child's centre is when it closes the bay's switch, and hits the back wall. */
const [SWITCH, WALL] = [0.095, 0.11];

/** All that matters of the world to the protocol. Angles are in degrees. */
class Scene {
  /** Between the mother's entrance normal and the child. */
  askew = 30;
  mother: 'still' | 'spinning' | 'aligning' = 'still';
  child: 'outside' | 'moving' | 'aboard' | 'inside' = 'outside';
  /** How far the child's centre is past the entrance, once it has boarded. */
  depth = Number.NaN;
  lifting = false;
  bayTaken = false;
  /** `askew` as it was when the child last lined up. */
  linedUpAt = Number.NaN;
  readonly hazards = new Set<string>();

  get visible(): boolean {
    return Math.abs(this.askew) < 50;
  }

  step(seconds: number): void {
    if (this.mother === 'spinning') this.askew = ((this.askew + 16 * seconds + 540) % 360) - 180;
    if (this.mother === 'aligning' && this.visible && Math.abs(this.askew) > 0.5) this.askew -= this.askew * seconds;
    if (this.child === 'outside') return;
    if (this.mother !== 'still') this.hazards.add('the mother turns while the child drives in');
    if (this.askew !== this.linedUpAt) this.hazards.add('the child drives in askew');
    if (this.depth >= WALL) this.hazards.add('the child hits the back wall');
    if (this.lifting && this.child !== 'aboard') this.hazards.add('the lift moves under a moving child');
  }
}

type Context = Parameters<Parameters<typeof defineSkill<never, never, never, never, string>>[0]['run']>[0];

/** Each has the name and the events of the real skill, and takes any inputs. */
function standIns(scene: Scene): Task[] {
  const frames = ({ clock }: Context) => clock.every(FRAME);
  const sightings = (context: Context) =>
    frames(context).pipe(
      tap(() => context.emit(scene.visible ? 'marker-seen' : 'marker-lost')),
      filter(() => scene.visible),
    );
  const turning = (how: Scene['mother']) => () => {
    scene.mother = how;
    return NEVER.pipe(finalize(() => Object.assign(scene, { mother: 'still' })));
  };
  const watchFor = (context: Context, seconds: number) => {
    const until = context.clock.now() + seconds;
    return sightings(context).pipe(
      tap(() => scene.askew === scene.linedUpAt || context.emit('out-of-line')),
      first((now) => now >= until),
    );
  };
  const scripts: Record<string, (context: Context, inputs: Data) => unknown> = {
    'search-for-dock': (context) =>
      frames(context).pipe(
        tap(() => scene.child === 'outside' || scene.hazards.add('the child spins aboard')),
        tap(() => scene.visible || context.link.send('mother', 'searching')),
        first(() => scene.visible),
      ),
    'back-off-dock': async ({ clock }) => {
      await clock.sleep(1);
      Object.assign(scene, { child: 'outside', depth: Number.NaN });
    },
    'approach-dock': (context) => sightings(context).pipe(first((_, index) => index >= 15)),
    'match-dock': (context) => sightings(context).pipe(first(() => Math.abs(scene.askew) <= 0.5)),
    'close-on-dock': (context) => {
      scene.linedUpAt = scene.askew;
      return watchFor(context, 1);
    },
    'check-dock': (context, { settle = 0.5 }) => watchFor(context, Number(settle)),
    'drive-blind': async ({ clock }, { to, atMost }) => {
      scene.child = 'moving';
      await clock.sleep(atMost ? 0.2 : 2);
      scene.depth = atMost ? scene.depth + Number.parseFloat(String(atMost)) / 1000 : Number(to);
      scene.child = scene.depth < -0.12 ? 'aboard' : 'inside';
      await clock.sleep(0.5);
    },
    'show-dock': turning('spinning'),
    'align-dock': turning('aligning'),
    'hold-still': () => NEVER,
    'move-lift': async ({ clock }, { level }) => {
      scene.lifting = true;
      await clock.sleep(level ? 2 : 0.2);
      scene.lifting = false;
    },
    'await-switch': ({ clock }, { name, closed = true, within }) => {
      const isClosed = (): boolean =>
        name === 'bay' ? scene.bayTaken || scene.depth >= SWITCH : scene.child === 'aboard';
      const polls$ = clock.every(FRAME / 4).pipe(take(within ? 10 : Number.POSITIVE_INFINITY));
      return polls$.pipe(first(() => isClosed() === closed));
    },
  };
  const scripted = Object.values(skills).filter(({ name }) => name in scripts);
  return scripted.map(({ name, summary, emits, inputs }) =>
    defineSkill({
      name,
      summary,
      emits,
      inputs: Object.fromEntries(Object.keys(inputs).map((input) => [input, z.unknown().optional()])),
      run: (context) => scripts[name]?.(context as never, context.inputs),
    }),
  );
}

/** The real machines with scripted skills, over a link on which `fate` decides what becomes of each message. */
export function rehearse(fate: Fate = () => ON_TIME, patience = 45) {
  const clock = new Queue();
  const log = new EventLog(clock);
  const scene = new Scene();
  const post = new Subject<Message>();
  const link: Link = {
    inbox: (robot) => post.pipe(filter(({ to }) => to === robot)),
    send(message) {
      for (const delay of fate(message, clock.now())) clock.after(delay, () => post.next(message));
    },
  };
  const states: Record<string, string[]> = { mother: [], scout: [] };
  log.events$.subscribe((event) => event.type === 'state' && states[event.robot]?.push(event.state));
  every(clock, FRAME / 2).subscribe(() => scene.step(FRAME / 2));

  const tasks = new Map([...standIns(scene), skills.request].map((task) => [task.name, task]));
  const endings: Record<string, string> = {};
  const restarts: Record<string, (after: number) => void> = {};
  const start = (name: string, machine: Task, inputs: Data): void => {
    const team = new Set(['mother', 'scout']);
    const messenger = new Messenger({ robot: name, team, link, clock, log, settings: DEFAULT_TEAM, life: '1' });
    const robot = new Robot({ name, clock, log, link: messenger, random: createRandom(1) });
    const end = (how: string): void => {
      endings[name] = how;
      if (endings.mother && endings.scout) clock.stop();
    };
    const run = () =>
      runTask(machine, { robot, path: machine.name, handover: new Handover(clock), tasks }, inputs).subscribe({
        complete: () => end('success'),
        error: (error) => end(error.reason),
      });
    const running = run();
    restarts[name] = (after) => {
      if (running.closed) return;
      running.unsubscribe();
      clock.after(after, run);
    };
  };
  start('mother', dockingMother, { child: 'scout', patience });
  start('scout', dockingChild, { mother: 'mother', patience });

  return {
    clock,
    link,
    scene,
    states,
    /** Halts a robot's machine, and starts it afresh `after` seconds. */
    restart: (robot: string, after: number) => restarts[robot]?.(after),
    /** The top-level states that a robot went through. */
    phases: (robot: string): (string | undefined)[] =>
      (states[robot] ?? []).map((state) => state.split('.')[0]).filter((phase, index, all) => phase !== all[index - 1]),
    async finish(): Promise<{ mother?: string; scout?: string; hazards: string[] }> {
      await clock.run(1000);
      return { ...endings, hazards: [...scene.hazards] };
    },
  };
}

import type { DeviceKinds } from '../core/contracts/define-device.ts';
import { OPERATOR } from '../core/contracts/link.ts';
import type { Exchange } from '../core/contracts/talk.ts';
import type { Place, Problem, Problems } from '../core/files/problem.ts';
import type { Data, DeviceNeed, Outline, Task } from '../core/kernel/task.ts';
import { matchName, suggest } from '../core/values/names.ts';
import { isRequired, type Ports, parsePort, portOf } from '../core/values/ports.ts';
import { placeNamesIn } from '../core/values/spot.ts';
import { KINDS } from '../missions/index.ts';
import { type Devices, namesakeProblem, refusalOf, resolveNeed } from './check-devices.ts';

/** What is known of a robot before it runs. What is `undefined` is not known, and is not checked. */
interface RobotFacts {
  readonly name: string;
  readonly devices: Devices | undefined;
  /** By default, those that ship. */
  readonly kinds?: DeviceKinds | undefined;
  readonly places: readonly string[] | undefined;
  readonly team: readonly string[] | undefined;
  /** The mission's outside peers. */
  readonly outside?: readonly string[] | undefined;
  /** The names of the mission's params, for a did-you-mean. */
  readonly params?: readonly string[];
  /** Finds the task that a machine invokes, or reports that there is none. */
  invoked(name: string, inputs: Data | undefined, place: Place): Task | undefined;
  /** Is given all that the robot may say and await. */
  readonly exchanges?: Exchange[];
  /** How grave it is to read a key that nothing writes. */
  readonly unwritten: Problem['severity'];
}

/** For each actuator that something may drive: who, and where that is written. */
type Claims = Map<string, { readonly by: string; readonly place: Place }>;

/** Names that an expression can always read. */
const ALWAYS_SENSED = ['time', 'places'];
/** Each did-you-mean looks at every key, so working them all out would make the check quadratic. */
const MOST_SUGGESTIONS = 100;

/** Checks all that a task could use, through every task that it could run, against one robot. */
export function checkRobot(outline: Outline, place: Place, robot: RobotFacts, problems: Problems): void {
  new RobotCheck(robot, problems).walk(outline, place, []);
}

class RobotCheck {
  readonly #robot: RobotFacts;
  readonly #problems: Problems;
  readonly #called = new Map<string, Claims>();
  #suggestions = 0;
  /** Under a branch that the params rule out, a step may well not suit this robot. */
  #isRuledOut = false;

  constructor(robot: RobotFacts, problems: Problems) {
    this.#robot = robot;
    this.#problems = problems;
  }

  walk(outline: Outline, outer: Place, within: readonly Task[]): Claims {
    const place = outline.place ?? outer;
    const claims: Claims = outline.call ? new Map(this.#call(outline.call, place, within)) : new Map();
    const chosen = this.#devices(outline.devices ?? [], place);
    for (const { by, use, role } of outline.devices ?? []) {
      const name = chosen?.get(role);
      if (use === 'drives' && name) claims.set(name, { by, place });
    }
    const refusal = outline.check && chosen && !this.#isRuledOut && refusalOf(outline.check, chosen, this.#robot);
    if (refusal) this.#problems.error(place, `${outline.check.by} would fail: ${refusal.replace(/[^.?]$/, '$&.')}`);
    for (const peer of outline.peers ?? []) this.#peer(peer, place);
    for (const exchange of outline.talks ?? []) {
      if (exchange.peer !== undefined && !outline.peers && exchange.verb !== 'await') this.#peer(exchange.peer, place);
      if (!['send', 'await'].includes(exchange.verb) && this.#robot.outside?.includes(exchange.peer ?? ''))
        this.#problems.error(
          place,
          `${exchange.peer} is an outside peer, which takes only plain messages. Use a plain "send".`,
        );
      this.#robot.exchanges?.push(exchange);
    }
    for (const sensed of outline.senses ?? []) this.#sensed(sensed, place);
    outline.checkSenses?.((name, field) => portOf(this.#sampleOf(name), field), this.#problems);
    for (const part of outline.parts ?? []) {
      const wasRuledOut = this.#isRuledOut;
      this.#isRuledOut ||= part.isRuledOut === true;
      const inner = this.walk(part, place, within);
      this.#isRuledOut = wasRuledOut;
      for (const [actuator, claim] of inner) {
        const rival = claims.get(actuator);
        if (!rival) claims.set(actuator, claim);
        else if (outline.together) {
          const both = `${claim.by} and ${rival.by} (line ${rival.place.line}) could both drive ${actuator} at once`;
          this.#problems.error(claim.place, `${both}, and an actuator has one owner. Run one after the other.`);
        }
      }
    }
    return claims;
  }

  #call({ task: named, inputs }: NonNullable<Outline['call']>, place: Place, within: readonly Task[]): Claims {
    const task = typeof named === 'string' ? this.#robot.invoked(named, inputs, place) : named;
    if (!task) return new Map();
    if (within.some(({ name, kind }) => name === task.name && kind === task.kind)) {
      const circle = [...within.slice(within.findIndex(({ name }) => name === task.name)), task].map(
        ({ name }) => name,
      );
      this.#problems.error(
        place,
        `${task.name} runs itself: ${circle.join(' -> ')}. Loop with a transition or "repeat".`,
      );
      return new Map();
    }
    if (inputs && typeof named === 'string') this.#inputs(task, inputs, place);

    const known: Record<string, unknown> = { ...inputs };
    for (const [name, port] of Object.entries(task.inputs)) {
      for (const spot of placeNamesIn(port, known[name])) this.#place(spot, place);
      const parsed = inputs && !Object.hasOwn(inputs, name) ? parsePort(port, undefined) : undefined;
      if (parsed?.ok && parsed.value !== undefined) known[name] = parsed.value;
    }
    if (task.kind === 'skill') return this.walk(task.outline(known), place, within);

    const key = JSON.stringify([task.name, known, place, this.#isRuledOut]);
    const claims = this.#called.get(key) ?? this.walk(task.outline(known), place, [...within, task]);
    this.#called.set(key, claims);
    return new Map([...claims].map(([actuator]) => [actuator, { by: task.name, place }]));
  }

  /** A tree's reader checks the inputs of its leaves. These are the ones that a state or a list of services gives. */
  #inputs({ name: type, inputs: ports, takesAnyInput }: Task, given: Data, place: Place): void {
    for (const [name, value] of Object.entries(given)) {
      const port = portOf(ports, name);
      const parsed = port && value !== undefined && !holdsUnknown(value) ? parsePort(port, value) : undefined;
      if (!port && !takesAnyInput)
        this.#problems.error(place, `${type} has no input "${name}". ${suggest(name, Object.keys(ports))}`);
      if (parsed && !parsed.ok) this.#problems.error(place, `Bad "${name}" for ${type}. ${parsed.why}`);
    }
    for (const [name, port] of Object.entries(ports)) {
      if (!Object.hasOwn(given, name) && isRequired(port))
        this.#problems.error(place, `${type} needs the input "${name}". Add it under "input".`);
    }
  }

  /** Gives the device for each role that the robot fills: its name, or `null` if that is not known. */
  #devices(needs: readonly DeviceNeed[], place: Place): Map<string, string | null> | undefined {
    const { devices, kinds = KINDS, name: robot } = this.#robot;
    const chosen = new Map<string, string | null>();
    const refused = new Set<string>();
    for (const need of needs) {
      const { by, use, role, asked } = need;
      const { name = null, why } = devices ? resolveNeed(need, devices) : { name: asked === undefined ? role : asked };
      if (name !== null || asked === null) chosen.set(role, name);
      const namesake = devices && name === role && namesakeProblem(need, devices, kinds);
      if (namesake)
        this.#problems.add({
          ...place,
          severity: namesake.severity,
          message: `${by} ${use} "${role}", but ${namesake.why}`,
        });
      if (namesake && namesake.severity === 'error') refused.add(role);
      if (why === undefined || refused.has(role)) continue;
      refused.add(role);
      this.#problems.error(place, `${by} ${use} "${role}", but ${robot} ${why}`);
    }
    return refused.size > 0 ? undefined : chosen;
  }

  /** Where the robot is not known, a sensor's name stands for its kind. */
  #sampleOf(name: string): Ports | undefined {
    const { devices, kinds = KINDS } = this.#robot;
    return devices ? devices.get(name)?.sample : kinds.get(name)?.sampleOf({});
  }

  #peer(peer: string, place: Place): void {
    const { team, outside = [] } = this.#robot;
    if (team && peer !== OPERATOR && ![...team, ...outside].includes(peer))
      this.#problems.error(place, `The mission has no robot "${peer}". ${suggest(peer, [...team, ...outside])}`);
  }

  #place(name: string, place: Place): void {
    const { places } = this.#robot;
    if (!places || matchName(name, places) !== undefined) return;
    const help = places.length > 0 ? suggest(name, places) : 'Add it under "places", in the world or the mission.';
    this.#problems.error(place, `There is no place "${name}". ${help}`);
  }

  #sensed({ name, field, isPlain, keys }: NonNullable<Outline['senses']>[number], place: Place): void {
    const { devices, unwritten, name: robot } = this.#robot;
    const device = devices?.get(name);
    if (name === 'places' && field !== undefined) this.#place(field, place);
    if (ALWAYS_SENSED.includes(name) || (!devices && unwritten === 'error')) return;
    if (device?.sensor) {
      const fields = Object.keys(device.sample);
      if (field !== undefined && fields.length > 0 && !fields.includes(field))
        this.#problems.error(place, `The samples of ${name} have no "${field}". ${suggest(field, fields)}`);
      if (isPlain && fields.length > 0)
        this.#problems.error(place, `"${name}" is a whole sample. Name a field, such as "${name}.${fields[0]}".`);
      return;
    }
    if (device) {
      this.#problems.error(place, `"${name}" is an actuator, and gives no samples. Read a sensor instead.`);
      return;
    }
    const sensors = [...(devices ?? [])].flatMap(([sensor, facts]) => (facts.sensor ? [sensor] : []));
    const help =
      ++this.#suggestions > MOST_SUGGESTIONS
        ? ''
        : suggest(name, [...keys(), ...sensors, ...(this.#robot.params ?? [])]);
    const fix = help.startsWith('Did') ? help : 'Write it first, or declare it as a param.';
    const cause =
      field === undefined ? 'is read, but nothing writes it' : `is no sensor of ${robot}, and nothing writes it`;
    this.#problems.add({ ...place, severity: unwritten, message: `"${name}" ${cause}. ${fix}` });
  }
}

const holdsUnknown = (value: unknown): boolean =>
  value === undefined || (typeof value === 'object' && value !== null && Object.values(value).some(holdsUnknown));

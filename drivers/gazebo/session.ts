import { quaternionOf } from '../../algorithms/geometry/rotation.ts';
import type { Connection, Outlet } from '../../core/contracts/define-driver.ts';
import type { CreateSimulator, OutsideSimulator } from '../../core/contracts/outside-simulator.ts';
import { messageOf } from '../../core/files/problem.ts';
import { suggest } from '../../core/values/names.ts';
import type { FullPose } from '../../core/values/pose.ts';
import { MESSAGES } from '../../protocols/gazebo.ts';
import { base, lift, servo } from './actuators.ts';
import { Bridge } from './bridge.ts';
import { camera } from './camera.ts';
import { awaitAll, findWorld, lackingTopic } from './discovery.ts';
import { type Arrivals, type Endpoint, type EndpointContext, inWorld } from './endpoint.ts';
import { imu, laser, odometry, switches } from './sensors.ts';
import { type Settings, SHARED } from './settings.ts';
import { Stepper } from './stepper.ts';
import { Truth } from './truth.ts';

const ENDPOINTS = { base, lift, servo, camera, imu, laser, odometry, switches };
/** Seconds for the robots to come to rest on the floor before the mission starts. */
const SETTLING = 0.2;
/** Simulated seconds that a sensor is given for its first samples, however little is left of the start-up. */
const SLOWEST_SENSOR = 3;

interface Member extends Endpoint {
  readonly label: string;
  fault(reason: string): void;
}

/** One run's hold on one Gazebo world, for all of its robots. */
export class Session implements OutsideSimulator {
  readonly truth = new Truth();
  readonly #run: Parameters<CreateSimulator>[0];
  readonly #robots: Settings[] = [];
  readonly #members: Member[] = [];
  readonly #placements = new Map<string, FullPose>();
  #world = '';
  #bridge: Bridge | undefined;
  #stepper: Stepper | undefined;
  #closed: Promise<void> | undefined;

  constructor(run: Parameters<CreateSimulator>[0]) {
    this.#run = run;
  }

  get period(): number {
    return (this.#stepper as Stepper).period;
  }

  join(robot: string, settings: Settings, outlet: Outlet): Connection {
    const { model, devices } = settings;
    const [first = settings] = this.#robots;
    const odd = SHARED.find((key) => settings[key] !== first[key]);
    if (odd) throw new Error(`its "${odd}" is not that of ${first.model}. Give all robots in Gazebo the same.`);
    if (this.#robots.some((other) => other.model === model))
      throw new Error(`another driver has the model "${model}" too. Give each robot its own.`);
    this.#robots.push(settings);

    const endpoints = Object.entries(devices).map(([name, device]) => {
      const random = this.#run.random.fork(`${robot}/${name}`);
      const context = {
        model,
        clock: this.#run.clock,
        random,
        publish: (sample: unknown) => outlet.publish(name, sample),
      };
      const endpoint = (ENDPOINTS[device.kind] as (given: object, context: EndpointContext) => Endpoint)(
        device,
        context,
      );
      this.#members.push({ ...endpoint, label: `${robot}'s ${name}`, fault: (reason) => outlet.fault(reason, name) });
      return [name, endpoint] as const;
    });
    const lifts = endpoints.flatMap(([name, { height }]) => (height ? [[name, { height }]] : []));
    this.truth.add({ name: robot, settings, lifts: Object.fromEntries(lifts) });
    const actuators = endpoints.flatMap(([name, { actuator }]) => (actuator ? [[name, actuator]] : []));
    return { actuators: Object.fromEntries(actuators), close: () => undefined };
  }

  async start(within: number): Promise<void> {
    const deadline = performance.now() + within * 1000;
    const settings = this.#robots[0] as Settings;
    const bridge = new Bridge(settings);
    this.#bridge = bridge;
    this.#world = await findWorld(bridge, settings, deadline);
    const stepper = new Stepper(bridge, this.#world, settings.silence);
    this.#stepper = stepper;
    await this.#advertise(bridge);
    await stepper.attach(settings.step);
    await this.#findModels(bridge, deadline);

    const inputs = [...this.#members, { label: 'the referee', inputs: this.truth.inputs }].flatMap(
      ({ label, inputs }) =>
        (inputs ?? []).map((input) => ({ ...input, topic: inWorld(input.topic, this.#world), label })),
    );
    const outputs = this.#members.flatMap(({ label, outputs = [] }) => outputs.map((it) => ({ ...it, label })));
    for (const input of new Map(inputs.map((it) => [it.topic, it])).values()) await stepper.subscribe(input);
    await awaitAll(deadline, () => lackingTopic(bridge, inputs, outputs));

    let silent = inputs.filter(({ comes }) => comes !== 'as events');
    for (let seconds = 0; seconds < SETTLING || silent[0]; seconds += stepper.period) {
      if (silent[0] && seconds > SLOWEST_SENSOR && performance.now() > deadline)
        throw new Error(`${silent[0].topic} gives nothing, for ${silent[0].label}.`);
      const arrivals = await stepper.step(this.#commands());
      silent = silent.filter((input) => stepper.isLearning(input.topic) || arrivals.on(input).length === 0);
      this.#read(arrivals, ({ label }, reason) => {
        throw new Error(`${label} does not fit. ${reason}`);
      });
    }
  }

  async step(): Promise<() => void> {
    const bridge = this.#bridge as Bridge;
    for (const [body, pose] of this.#placements) {
      const [{ x, y, z }, turn] = [pose, quaternionOf(pose)];
      const orientation = { x: turn.x, y: turn.y, z: turn.z, w: turn.w };
      const request = { name: this.truth.modelOf(body), position: { x, y, z }, orientation };
      await bridge.ask('call', 'set_pose', 'gz.msgs.Pose', request, 'gz.msgs.Boolean');
    }
    this.#placements.clear();
    const arrivals = await (this.#stepper as Stepper).step(this.#commands());
    return () => this.#read(arrivals, (member, reason) => member.fault(reason));
  }

  place(body: string, pose: FullPose): void {
    this.#placements.set(body, pose);
    this.truth.poses.set(body, pose);
  }

  close(): Promise<void> {
    this.#closed ??= this.#leave();
    return this.#closed;
  }

  async #leave(): Promise<void> {
    await this.#bridge?.close();
    if (!this.#bridge?.wasKilled) return;
    // The world is paused, but the last commands would stand when someone plays it.
    const second = new Bridge(this.#robots[0] as Settings);
    const deadline = performance.now() + 3000;
    const whyUnheard = async () => ((await second.ask('unheard')).length > 0 ? 'Gazebo has gone.' : undefined);
    await this.#advertise(second)
      .then(() => awaitAll(deadline, whyUnheard))
      .catch(() => undefined);
    await second.close();
  }

  async #advertise(bridge: Bridge): Promise<void> {
    for (const { topic, type } of this.#members.flatMap(({ outputs = [] }) => outputs))
      await bridge.ask('advertise', topic, `gz.msgs.${type}`);
    const stops = this.#members.flatMap((member) => member.stops?.() ?? []);
    await bridge.ask('at_end', stops);
  }

  async #findModels(bridge: Bridge, deadline: number): Promise<void> {
    await awaitAll(deadline, async () => {
      if (!(`/world/${this.#world}/scene/info` in (await bridge.ask('topics'))))
        return `The world ${this.#world} does not tell where its models are. Give it the SceneBroadcaster system.`;
      const scene = MESSAGES.Scene.parse(await bridge.ask('call', 'scene/info', 'gz.msgs.Empty', {}, 'gz.msgs.Scene'));
      this.truth.begin(scene);
      const names = scene.model.map(({ name }) => name);
      const { model } = this.#robots.find((robot) => !names.includes(robot.model)) ?? {};
      return model && `The world ${this.#world} has no model "${model}". ${suggest(model, names)}`;
    });
  }

  #commands() {
    return this.#members.flatMap((member) => member.commands?.(this.period) ?? []);
  }

  #read(arrivals: Arrivals, fail: (member: Member, reason: string) => void): void {
    for (const member of this.#members) {
      try {
        member.read?.(arrivals);
      } catch (error) {
        fail(member, messageOf(error));
      }
    }
    this.truth.read(arrivals);
  }
}

import { compose, ORIGIN, relativeTo } from '../algorithms/geometry/pose.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import type { Pose } from '../core/values/pose.ts';
import { hasNumbers, isFrame, isPose, isScan } from '../core/values/samples.ts';
import type { CameraSpec } from '../devices/specs.ts';
import { isBody, poseOf, timestampOf, WORLD } from './foxglove.ts';
import type { Header, RecordedDevice } from './header.ts';

/** Seconds between two copies of what stays the same, for a viewer that starts in the middle. */
const REPEAT_PERIOD = 1;

/** A message that tells a viewer where to draw a sample. */
export interface ViewerMessage {
  readonly schema: 'FrameTransform' | 'CameraCalibration';
  readonly message: object;
}

interface RobotFrames {
  /** In the world's frame. */
  pose: Pose;
  source: 'start' | 'truth' | 'sensors';
  odometry?: Pose;
  /** Where the odometry's zero is in the world. */
  origin: Pose;
  /** The last angle that each servo was sent to. */
  readonly servos: Map<string, number>;
}

type Sample = Extract<RunEvent, { type: 'sample' }>;

/**
 * Works out the tree of frames: `world`, and under it `<robot>`, `<robot>/odometry` and `<robot>/<camera>`. A simulated
 * robot is where it truly is. Any other is at its last `pose`, or its start, moved on by its odometry.
 */
export class Placement {
  readonly #robots: Map<string, RobotFrames>;
  readonly #isOnRig: boolean;
  /** When each frame was last told. */
  readonly #told = new Map<string, number>();

  constructor({ plan, source }: Header) {
    this.#isOnRig = source.rig !== undefined;
    const placed = plan.robots.filter(({ name }) => name !== WORLD);
    this.#robots = new Map(
      placed.map(({ name, start }) => {
        const pose = isPose(start) ? start : ORIGIN;
        return [name, { pose, origin: pose, source: 'start', servos: new Map() }];
      }),
    );
  }

  /** Each file must tell of every frame. */
  beginFile(): void {
    this.#told.clear();
  }

  /** What to write before an event. */
  follow(event: RunEvent, device: Pick<RecordedDevice, 'kind' | 'spec'> | undefined): ViewerMessage[] {
    if (event.type === 'truth') return event.bodies.filter(isBody).flatMap((body) => this.#truth(body, event.t));
    if (event.type === 'command' && typeof event.command === 'number' && Number.isFinite(event.command))
      this.#robots.get(event.robot)?.servos.set(event.actuator, event.command);
    const robot = event.type === 'sample' && this.#robots.get(event.robot);
    if (!robot || !device) return [];
    const { kind, spec } = device;
    if ((kind === 'pose' || kind === 'odometry') && isPose(event.value)) return this.#move(event, robot, kind);
    if (!isScan(event.value) && !isFrame(event.value)) return [];
    const body = this.#isDue(event.robot, event.t) ? [this.#place(event.robot, robot.pose, event.t)] : [];
    return isFrame(event.value) ? [...body, ...this.#camera(event, robot, spec)] : body;
  }

  #truth(body: Pose & { readonly name: string }, t: number): ViewerMessage[] {
    const robot = this.#robots.get(body.name);
    // On a rig the truth is only a simulated twin's.
    if (!robot || (this.#isOnRig && robot.source === 'sensors')) return [];
    Object.assign(robot, { pose: body, source: 'truth' });
    return [this.#place(body.name, body, t)];
  }

  #move({ robot: name, value, t }: Sample, robot: RobotFrames, kind: 'pose' | 'odometry'): ViewerMessage[] {
    const sample = value as Pose;
    const isTrue = robot.source === 'truth' && !this.#isOnRig;
    if (kind === 'pose' && isTrue) return [];
    if (kind === 'pose' && robot.odometry) robot.origin = originOf(sample, robot.odometry);
    if (kind === 'odometry' && !robot.odometry && robot.source !== 'start') robot.origin = originOf(robot.pose, sample);
    if (kind === 'odometry') robot.odometry = sample;

    const frame = `${name}/odometry`;
    const transforms =
      robot.odometry && (kind === 'pose' || this.#isDue(frame, t)) ? [this.#place(frame, robot.origin, t)] : [];
    if (isTrue) return transforms;
    Object.assign(robot, { pose: kind === 'pose' ? sample : compose(robot.origin, sample), source: 'sensors' });
    return [...transforms, this.#place(name, robot.pose, t)];
  }

  #camera({ robot: name, sensor, t }: Sample, { servos }: RobotFrames, given: unknown): ViewerMessage[] {
    const spec = (given ?? {}) as Partial<CameraSpec>;
    const frame = `${name}/${sensor}`;
    // An arm's joints are not followed, and no place is better than a wrong one.
    if (spec.arm !== undefined || (spec.pan === undefined && !this.#isDue(frame, t))) return [];
    this.#told.set(frame, t);
    const { x, y, z } = { x: 0, y: 0, z: 0, ...spec.at };
    const [yaw, tilt] = [(spec.facing ?? 0) + (servos.get(spec.pan ?? '') ?? 0), spec.tilt ?? 0];
    if (![x, y, z, yaw, tilt].every(Number.isFinite)) return [];
    const mount = transform(name, frame, t, { position: { x, y, z }, orientation: opticalRotation(yaw, tilt) });
    return hasNumbers(spec, 'width', 'height', 'focalLength')
      ? [mount, calibration(frame, t, spec as CameraSpec)]
      : [mount];
  }

  #place(frame: string, pose: Pose, t: number): ViewerMessage {
    this.#told.set(frame, t);
    return transform(WORLD, frame, t, poseOf(pose));
  }

  #isDue(frame: string, t: number): boolean {
    return t >= (this.#told.get(frame) ?? -Infinity) + REPEAT_PERIOD;
  }
}

/** The frame in which `pose` reads as `odometry`. */
const originOf = (pose: Pose, odometry: Pose): Pose => compose(pose, relativeTo(odometry, ORIGIN));

function transform(parent: string, child: string, t: number, pose: ReturnType<typeof poseOf>): ViewerMessage {
  const frames = { parent_frame_id: parent, child_frame_id: child };
  const message = { timestamp: timestampOf(t), ...frames, translation: pose.position, rotation: pose.orientation };
  return { schema: 'FrameTransform', message };
}

/** A picture's frame has x to the right, y down and z along the view: a turn about x, and then one about z. */
function opticalRotation(yaw: number, tilt: number): object {
  const [aboutX, aboutZ] = [(tilt - Math.PI / 2) / 2, (yaw - Math.PI / 2) / 2];
  const [sinX, cosX, sinZ, cosZ] = [Math.sin(aboutX), Math.cos(aboutX), Math.sin(aboutZ), Math.cos(aboutZ)];
  return { x: cosZ * sinX, y: sinZ * sinX, z: sinZ * cosX, w: cosZ * cosX };
}

function calibration(frame: string, t: number, spec: CameraSpec): ViewerMessage {
  const { width, height, focalLength: fx, verticalFocalLength: fy = fx } = spec;
  const { u, v } = spec.principalPoint ?? { u: (width - 1) / 2, v: (height - 1) / 2 };
  const { k1 = 0, k2 = 0, p1 = 0, p2 = 0, k3 = 0, k4 = 0, k5 = 0, k6 = 0 } = spec.distortion ?? {};
  const rational = k4 || k5 || k6 ? [k4, k5, k6] : [];
  const message = {
    timestamp: timestampOf(t),
    frame_id: frame,
    width,
    height,
    distortion_model: rational.length > 0 ? 'rational_polynomial' : 'plumb_bob',
    D: [k1, k2, p1, p2, k3, ...rational],
    K: [fx, 0, u, 0, fy, v, 0, 0, 1],
    R: [1, 0, 0, 0, 1, 0, 0, 0, 1],
    P: [fx, 0, u, 0, 0, fy, v, 0, 0, 0, 1, 0],
  };
  return { schema: 'CameraCalibration', message };
}

// The simulated robot behind the emulators: what their motors move, and what their pins feel.
import { eachJoint, folded, toolPoseOf } from '../../../dist/modules/algorithms/control/arm-kinematics.js';
import { ORIGIN, relativeTo } from '../../../dist/modules/algorithms/geometry/pose.js';
import { clamp } from '../../../dist/modules/algorithms/numbers.js';

/** The nominal encoders, for a model without any, since each of the boards needs them. */
const ENCODERS = { kind: 'odometry', radiusError: 0.01, slip: 0.02 };
const URG_STEP = (2 * Math.PI) / 1024;
/** For a lidar that does not see all round. */
const URG_BEAMS = { step: URG_STEP, sweep: 682 * URG_STEP };

/** A model as the hardware has it. All its noise and its hidden errors stay. */
export function asBuilt(model, step) {
  const changes = {
    odometry: { period: step },
    lift: { homing: true },
    laser: model.devices.laser?.sweep < 2 * Math.PI ? URG_BEAMS : {},
    // The servos take the time.
    shaper: { takes: 0 },
  };
  const devices = Object.entries({ ...model.devices, odometry: model.devices.odometry ?? ENCODERS });
  return { ...model, devices: Object.fromEntries(devices.map(([name, it]) => [name, { ...it, ...changes[it.kind] }])) };
}

/** An object that always holds a simulated sensor's newest sample. */
function newest(device) {
  const sample = {};
  device?.samples$.subscribe((next) => Object.assign(sample, next));
  return sample;
}

/** In place of an emulator's own `Wheels`: the simulated base, and the encoders that its odometry implies. */
export class SimulatedWheels {
  travel = [0, 0];
  speeds = [0, 0];
  #rolled = [0, 0];
  #base;

  constructor({ base, odometry }) {
    this.#base = base;
    let last = ORIGIN;
    odometry.samples$.subscribe((pose) => {
      const { x, heading } = relativeTo(last, pose);
      const arc = heading === 0 ? x : (x * heading) / Math.sin(heading);
      this.travel = this.travel.map((travel, side) => travel + arc + (side - 0.5) * heading * base.spec.track);
      last = pose;
    });
  }

  set goals([left, right]) {
    this.#base.actuator.command({ forward: (left + right) / 2, turn: (right - left) / this.#base.spec.track });
  }

  /** How far each has rolled since the last call. */
  roll() {
    const before = this.#rolled;
    this.#rolled = this.travel;
    return this.travel.map((travel, side) => travel - before[side]);
  }
}

/** In place of an emulated Marsupial board's own mechanics. It has whichever of these devices the board has. */
export function boardMechanics({ base, odometry, lift, switches }) {
  const wheels = base ? new SimulatedWheels({ base, odometry }) : { travel: [0, 0], speeds: [0, 0] };
  const platform = { height: 0, moving: false, isHomed: false };
  lift?.samples$.subscribe((sample) => Object.assign(platform, sample, { isHomed: true }));
  return {
    ...{ wheels, lift: platform, switches: newest(switches), restart() {}, advance() {} },
    get travel() {
      return wheels.travel;
    },
    drive: (speeds) => (wheels.goals = speeds),
    moveLift: (height) => (height === undefined ? lift?.actuator.stop('release') : lift.actuator.command(height)),
  };
}

/** For each kind that a rig composes: what each of its parts is fixed to. */
const PARTS = {
  floor({ sensors }, floor) {
    const seen = newest(floor);
    return Object.fromEntries(Object.entries(sensors).map(([name, { input }]) => [input, { read: () => seen[name] }]));
  },
  current({ input, zero, perAmpere }, sensor) {
    const drawn = newest(sensor);
    return { [input]: { read: () => zero + perAmpere * (drawn.current ?? 0) } };
  },
  pose: ({ from }, pose) => ({ [from]: pose }),
  gripper({ jaws: { servo, open, closed }, holding }, gripper) {
    const state = newest(gripper);
    const write = (angle) => gripper.actuator.command(Math.abs(angle - closed) < Math.abs(angle - open));
    return { [servo]: { write }, [holding.input]: { read: () => state.holding } };
  },
  arm({ joints, pump, contact }, arm) {
    const { spec } = arm;
    const state = newest(arm);
    const wanted = { ...toolPoseOf(spec, folded(spec)), suction: false };
    const change = (values) => arm.actuator.command({ ...Object.assign(wanted, values) });
    const withinStops = (angles) => eachJoint((joint) => clamp(angles[joint], spec[joint].min, spec[joint].max));
    return {
      [joints]: { start: folded(spec), write: (angles) => change(toolPoseOf(spec, withinStops(angles))) },
      [pump]: { write: (suction) => change({ suction }) },
      [contact.input]: { read: () => state.contact },
    };
  },
  // The body has the shape that its joints are nearest to. If that has no room, the joints go no further.
  shaper({ joints, shapes }, shaper) {
    const [names, state] = [Object.keys(shapes), newest(shaper)];
    const angles = Object.fromEntries(Object.entries(joints).map(([servo, it]) => [servo, it[names[0]]]));
    const gapTo = (shape) => Math.hypot(...Object.keys(joints).map((servo) => joints[servo][shape] - angles[servo]));
    let taken = names[0];
    const jointOf = (servo) => ({
      start: angles[servo],
      write(angle) {
        angles[servo] = angle;
        const [nearest] = names.toSorted((a, b) => gapTo(a) - gapTo(b));
        if (nearest !== taken) shaper.actuator.command(nearest);
        taken = nearest;
      },
      blockedTowards: () => (state.jammed ? Math.sign(joints[servo][taken] - joints[servo][state.shape]) : 0),
    });
    return Object.fromEntries(Object.keys(joints).map((servo) => [servo, jointOf(servo)]));
  },
};

/** What is behind each device of a robot's drivers, by its name in the rig: a simulated device, or a part of one. */
export function mechanicsOf({ composed }, simulated) {
  const servos = Object.entries(simulated).filter(([, { kind }]) => kind === 'servo');
  return Object.assign(
    { ...simulated },
    ...servos.map(([name, { actuator }]) => ({ [name]: { write: (angle) => actuator.command(angle) } })),
    ...composed.map(({ name, declaration, settings }) => PARTS[declaration.kind](settings, simulated[name])),
  );
}

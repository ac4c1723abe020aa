import { onTool } from '../../algorithms/control/arm-kinematics.ts';
import { ServoAngle } from '../../algorithms/estimation/servo-angle.ts';
import type { FullPose, Sensors, Tools } from '../../core/index.ts';
import type { ArmState, ServoSpec } from '../../devices/specs.ts';

export type Mounting = Pick<Sensors, 'camera'> & {
  readonly arm?: Sensors['arm'] | undefined;
} & Pick<Tools, 'clock' | 'observe' | 'checkpoint'>;

/** Gives what was so at a recent time, or nothing if that is not known. */
type History<Value> = (time: number) => Value | undefined;

/** Seconds for which an arm's states are kept, beyond the camera's stated latency. */
const ARM_MEMORY = 1;

/** Follows where a camera's lens is on its robot, as its spec, its pan servo and its arm have it. */
export function followLens(context: Mounting): History<FullPose> {
  const { at, facing = 0, tilt = 0, pan, arm: rider } = context.camera.spec;
  const arm = rider === undefined ? undefined : context.arm;
  const panAt = pan === undefined ? () => 0 : followServo(context, pan);
  const toolAt = arm && followArm(context, arm);
  return (time) => {
    const [panned, tool] = [panAt(time), toolAt?.(time)];
    if (panned === undefined || (arm && !tool)) return undefined;
    const place = arm && tool ? onTool(arm.spec, tool, at) : { ...at, heading: 0 };
    return { ...place, heading: place.heading + facing + panned, pitch: -(tilt + (tool?.pitch ?? 0)), roll: 0 };
  };
}

/** A servo is taken to be centred until its first command. */
function followServo({ observe, clock, checkpoint }: Mounting, name: string): History<number> {
  const { spec, commands$ } = observe<number, ServoSpec>(name);
  if (!spec?.speed)
    throw new Error(`the spec of ${name}, which pans the camera, lacks speed. Have the driver state it`);
  const angle = new ServoAngle(spec.speed, clock.now(), checkpoint.recall<number>() ?? 0);
  checkpoint.keep(() => angle.goal);
  commands$.subscribe((goal) => angle.turn(clock.now(), goal));
  return (time) => angle.at(time);
}

/** An arm's states come too seldom to say where it was while it moved. */
function followArm({ clock, camera }: Mounting, arm: Sensors['arm']): History<ArmState> {
  const states: { readonly time: number; readonly state: ArmState }[] = [];
  arm.samples$.subscribe({
    next(state) {
      const time = clock.now();
      states.push({ time, state });
      while ((states[1]?.time ?? time) < time - (camera.spec.latency ?? 0) - ARM_MEMORY) states.shift();
    },
    error: () => states.splice(0),
  });
  return (time) => {
    const state = states.findLast((noted) => noted.time <= time)?.state;
    return state?.moving ? undefined : state;
  };
}

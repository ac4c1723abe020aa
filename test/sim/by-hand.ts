import type { Actuator } from '../../core/contracts/device.ts';
import type { RobotModel } from '../../core/world/robot-model.ts';
import { type World, worldSchema } from '../../sim/world.ts';
import { type Simulated, shippedModel } from '../support/simulated.ts';

export const worldWith = (fields: object): World => worldSchema.parse({ version: 1, ...fields });

/** A shipped model with some fields of some devices changed. */
export function altered(name: string, changes: Record<string, object>): RobotModel {
  const model = shippedModel(name);
  for (const [device, fields] of Object.entries(changes)) {
    Object.assign(model.devices, { [device]: { ...model.devices[device], ...fields } });
  }
  return model;
}

/** A shipped model whose wheels do just as they are told. */
export const flawless = (name: string, changes: Record<string, object> = {}): RobotModel =>
  altered(name, { ...changes, base: { gainError: 0, noise: 0, lag: 0, ...changes.base } });

export const actuator = ({ simulation }: Simulated, robot: string, device: string): Actuator =>
  simulation.devices(robot)[device]?.actuator as Actuator;

export const latest = <Sample>(run: Simulated, robot: string, device: string): Sample =>
  run.robot(robot).devices.get(device)?.latest as Sample;

/** Fills with a device's samples as they arrive. */
export function collect<Sample>(run: Simulated, robot: string, device: string): { t: number; sample: Sample }[] {
  const samples: { t: number; sample: Sample }[] = [];
  const samples$ = run.simulation.devices(robot)[device]?.samples$;
  samples$?.subscribe((sample) => samples.push({ t: run.queue.now(), sample: sample as Sample }));
  return samples;
}

/** Commands a device, lets time pass, and stops it. */
export async function hold(run: Simulated, robot: string, device: string, command: unknown, seconds: number) {
  actuator(run, robot, device).command(command);
  await run.run(seconds);
  actuator(run, robot, device).stop('release');
}

export const notes = ({ events }: Simulated): string[] =>
  events.flatMap((event) => (event.type === 'note' ? `${event.robot} ${event.text}` : []));

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

export function deviation(values: readonly number[]): number {
  const middle = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - middle) ** 2)));
}

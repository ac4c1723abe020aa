import type { Observable } from 'rxjs';
import type { DeviceKind } from './define-device.ts';

/**
 * The kinds whose types skills know. Add one of your own by declaration merging.
 *
 * @example
 * declare module 'marsupial-robotics' { interface Devices { latch: typeof latch } }
 */
// biome-ignore lint/suspicious/noEmptyInterface: each kind merges itself in.
export interface Devices {}

/**
 * A kind whose `spec` has another type in skills. With `unknown` they get none, as where a service publishes it.
 *
 * @example
 * declare module 'marsupial-robotics' { interface Devices { trip: WithSpec<typeof trip, unknown> } }
 */
export type WithSpec<Kind, Spec> =
  Kind extends DeviceKind<infer Name, unknown, infer Sensor, infer Handle>
    ? DeviceKind<Name, Spec, Sensor, Handle>
    : never;

type Handles<Role extends 'sensor' | 'actuator'> = {
  [Kind in Devices[keyof Devices] as [Types<Kind>[Role]] extends [never] ? never : Kind['name']]: Types<Kind>[Role] &
    (unknown extends Types<Kind>['spec'] ? unknown : { readonly spec: Types<Kind>['spec'] });
};
type Types<Kind extends DeviceKind> = NonNullable<Kind['types']>;

/**
 * What a skill gets for each name in its `reads`. Add a kind of your own by declaration merging.
 *
 * @example
 * declare module 'marsupial-robotics' { interface Sensors { sonar: { samples$: Observable<{ range: number }> } } }
 */
export interface Sensors extends Handles<'sensor'> {}

/**
 * What a skill gets for each name in its `drives`. Add a kind of your own by declaration merging.
 *
 * @example
 * declare module 'marsupial-robotics' { interface Actuators { pump: { command(litres: number): void } } }
 */
export interface Actuators extends Handles<'actuator'> {}

export type SensorOf<Role> = Role extends keyof Sensors ? Sensors[Role] : { readonly samples$: Observable<unknown> };
export type ActuatorOf<Role> = Role extends keyof Actuators
  ? Actuators[Role]
  : { command(command: unknown, options?: { keep?: boolean }): void };

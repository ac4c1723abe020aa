import type { Driver, Outlet } from '../core/contracts/define-driver.ts';
import type { Actuator } from '../core/contracts/device.ts';
import { Secrets } from '../core/files/known-secrets.ts';
import { messageOf, Problems } from '../core/files/problem.ts';
import { withoutSecrets } from '../core/files/secrets.ts';
import { readTextFile } from '../core/files/text-file.ts';
import { mapValues } from '../core/values/plain-data.ts';
import type { Overrides } from './params.ts';
import { secretsOfRig } from './plan-secrets.ts';
import { redactedProblem } from './redact-problem.ts';
import type { Rig, RobotRig } from './rig/plan.ts';

/** The same rig, but no mistake in it and no trouble of its drivers is told with one of its secrets. */
export function redactedRig(rig: Rig, source: string | object): Rig {
  return {
    ...rig,
    settle(set, problems, kinds) {
      const found = new Problems();
      const settled = rig.settle(set, found, kinds);
      const given = new Secrets(
        secretsOfRig({ ...settled.params, ...set }, [settled.params, typeof source === 'object' && source]),
      );
      const text = found.all.length > 0 ? (new Problems().attempt(() => readTextFile(rig.file)) ?? '') : '';
      for (const problem of found.all) {
        const told = { ...problem, message: given.hide(problem.message) };
        problems.add(redactedProblem(told, problem.file === rig.file ? text : '', { ...settled.params, ...set }));
      }
      const robots = [...settled.robots].map(([name, robot]): [typeof name, RobotRig] => [
        name,
        {
          ...robot,
          drivers: robot.drivers.map((plan) => ({ ...plan, driver: redactedDriver(plan.driver, settled.params) })),
        },
      ]);
      return { ...settled, robots: new Map(robots) };
    },
  };
}

/** A fault's reason goes on to blackboards, messages and checkpoints, so it is cleaned where it starts. */
export function redactedDriver(driver: Driver, params: Overrides = {}): Driver {
  return {
    ...driver,
    open(settings, outlet) {
      const secrets = new Secrets(secretsOfRig(params, settings));
      const hide = (text: unknown): string => withoutSecrets(secrets.hide(messageOf(text)));
      const quietly = <Result>(action: () => Result): Result => {
        try {
          return action();
        } catch (error) {
          throw hide(error) === messageOf(error) ? error : new Error(hide(error));
        }
      };
      const fault: Outlet['fault'] = (reason, device) => outlet.fault(hide(reason), device);
      const connection = quietly(() => driver.open(settings, { ...outlet, fault }));
      if (secrets.isEmpty) return connection;
      const actuators = mapValues(
        connection.actuators ?? {},
        (it): Actuator<never> => ({
          command: (command) => quietly(() => it.command(command)),
          stop: (cause) => quietly(() => it.stop(cause)),
        }),
      );
      return { ...connection, actuators, close: () => connection.close() };
    },
  };
}

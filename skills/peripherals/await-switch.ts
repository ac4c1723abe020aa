import { first, type Observable } from 'rxjs';
import { z } from 'zod';
import { defineSkill, duration, type Sensors, suggest } from '../../core/index.ts';
import { failAfter } from '../watchdog.ts';

/**
 * Waits for a switch to be in the given state, and succeeds at once if it is so already.
 *
 * @example { skill: await-switch, with: { name: platform, within: 2 s } }
 */
export const awaitSwitch = defineSkill({
  name: 'await-switch',
  summary: 'Succeeds as soon as a switch is closed, or open.',
  inputs: {
    name: z.string().describe('The switch.'),
    closed: z.boolean().default(true).describe('The state to wait for.'),
    within: duration.positive().optional().describe('It fails if that takes longer.'),
  },
  reads: ['switches'],
  check: ({ inputs, switches }) => requireSwitch(inputs.name, switches.fields),
  run({ inputs: { name, closed, within }, switches, clock }) {
    const there$ = switchIs(switches, name, closed);
    if (within === undefined) return there$;
    return failAfter(
      there$,
      clock,
      within,
      `the switch "${name}" has not ${closed ? 'closed' : 'opened'} in ${within} s`,
    );
  },
});

/** Throws if the robot's switches are known, and none has this name. */
export function requireSwitch(name: string, names: readonly string[] | undefined): void {
  if (names && !names.includes(name)) throw new Error(`there is no switch "${name}". ${suggest(name, names)}`);
}

/** Emits once, when a switch is in that state. */
export function switchIs(switches: Sensors['switches'], name: string, closed: boolean): Observable<unknown> {
  return switches.samples$.pipe(
    first((states) => {
      requireSwitch(name, Object.keys(states));
      return states[name] === closed;
    }),
  );
}

// Checks a changed mission apart from the run, which neither a slow check nor a module's mistake may hold up.
import { InputError, messageOf, startOf } from '../../core/files/problem.ts';
import { stringifyExact } from '../../recording/exact-json.ts';
import { identityOf } from '../../runtime/checkpoint/identity.ts';
import { termsOf } from '../../runtime/fleet/terms.ts';
import { openSetup } from '../../verify/setup.ts';
import type { Checked, ToCheck } from './check.ts';

async function check({ setup, seed, set }: ToCheck): Promise<Checked> {
  try {
    const plan = (await openSetup(setup)).plan({ seed, set });
    return { identity: identityOf(plan), terms: termsOf(plan, setup.as) };
  } catch (error) {
    return {
      problems: (error instanceof InputError ? error : InputError.at(startOf(setup.mission), messageOf(error)))
        .problems,
    };
  }
}

process.once('message', async (given: ToCheck) =>
  process.send?.(stringifyExact(await check(given)), () => process.exit()),
);

import { concat, defer, EMPTY, finalize, NEVER, race, throwError } from 'rxjs';
import { defineSkill } from '../../core/contracts/define-skill.ts';

const WIND_DOWN_LIMIT = 0.75;

/** A skill that misbehaves as its plan says. It reports each `begin`, `end` and `clean-up` with a token for that run. */
export function unrulySkill(plan, { name, drives, above, child }) {
  const perform = (conduct, isWindDown) => (context) => {
    const run = { name, drives, above, isWindDown, time: conduct.time, isPlain: !child };
    const note = (what) => context.report(what, run);
    const command = (value = 1) => {
      context.base?.drive({ run, value });
      context.gripper?.grip({ run, value });
    };
    const fault = (where) => new Error(`${name} broke in ${where}`);
    const emit = (when) => !isWindDown && plan.emits === when && context.emit('next');
    const cleanUp = () => {
      note('clean-up');
      if (conduct.isLate) command();
      if (conduct.cleanUpThrows) throw fault('clean-up');
    };

    note('begin');
    context.signal.addEventListener('abort', () => {
      note('end');
      if (conduct.cleanUpThrows) throw fault('a listener');
    });
    command(conduct.ending === 'command-nan' ? Number.NaN : 1);
    if (conduct.ending === 'throw-in-run') {
      note('clean-up');
      throw fault('run');
    }
    if (conduct.ending === 'throw-in-callback') {
      context.clock.every(0.25).subscribe(() => {
        throw fault('a callback');
      });
    }
    emit('first');

    const work = () => {
      if (isWindDown || !child) return context.clock.sleep(conduct.time);
      return plan.patience ? race(context.run(child), context.clock.sleep(plan.patience)) : context.run(child);
    };
    const isEndless = conduct.ending === 'never' || conduct.ending === 'throw-in-callback';
    const last = () => {
      emit('last');
      if (!child) command(2);
    };

    if (conduct.style === 'observable') {
      const ending$ = defer(() => {
        last();
        if (conduct.ending === 'failure') return throwError(() => fault('its work'));
        return isEndless ? NEVER : EMPTY;
      });
      return concat(work(), ending$).pipe(finalize(cleanUp));
    }
    const aborted = new Promise((resolve) => {
      context.signal.addEventListener('abort', resolve);
      if (context.signal.aborted) resolve();
    });
    return (async () => {
      try {
        const step = work();
        await (step.then ? step : Promise.race([step.forEach(() => {}), aborted]));
        for (let hop = 0; hop < 20; hop++) await undefined;
        last();
        if (conduct.ending === 'failure') throw fault('its work');
        if (isEndless) await aborted;
      } catch (error) {
        if (!(conduct.isLate && context.signal.aborted)) throw error;
      } finally {
        cleanUp();
      }
    })();
  };

  return defineSkill({
    name,
    summary: '',
    drives,
    emits: ['next'],
    run: perform(plan, false),
    windDown: plan.windDown && { within: WIND_DOWN_LIMIT, run: perform(plan.windDown, true) },
  });
}

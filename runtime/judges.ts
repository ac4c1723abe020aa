import type { Clock } from '../core/kernel/clock.ts';
import type { Savepoint } from '../core/kernel/savepoint.ts';
import type { Invariant, LeadsTo, Precedence, Property } from '../language/claims.ts';
import { type IsIn, readingsInWords, type ValueOf } from '../language/situation.ts';

/** Seconds. What comes just as its deadline passes is in time. */
const SLACK = 1e-6;

/** Follows one property through a run. */
export interface Judge {
  /** Is called between two steps. After the last, nothing more will happen. */
  step(isLast: boolean): void;
  /** Is called within an instant, where `verify` sees two steps. What holds then can keep a rule, but not break one. */
  glimpse?(): void;
}

interface JudgeContext {
  readonly isIn: IsIn;
  readonly values: ValueOf;
  readonly clock: Clock;
  readonly savepoint: Savepoint | undefined;
  fail(reason: string): void;
}

export function judgeOf(property: Property, context: JudgeContext): Judge {
  if ('holds' in property) return invariantJudge(property, context);
  return 'eventually' in property ? leadsToJudge(property, context) : precedenceJudge(property, context);
}

const invariantJudge = ({ name, holds }: Invariant, { isIn, values, fail }: JudgeContext): Judge => ({
  step() {
    if (!holds(isIn, values)) fail(`the invariant "${name}" is broken: ${readingsInWords(holds, isIn, values)}`);
  },
});

function leadsToJudge({ name, whenever, eventually, within }: LeadsTo, context: JudgeContext): Judge {
  const { isIn, values, clock, savepoint } = context;
  /** Since when `eventually` has been owed. */
  let since = savepoint?.recall<number | null>() ?? null;
  let cancel: (() => void) | undefined;
  savepoint?.keep(() => since);

  const fail = (when: string): void =>
    context.fail(
      `the rule "${name}" is broken: "${whenever.text}" held at ${inSeconds(since ?? 0)}, and "${eventually.text}" did not follow ${when}`,
    );
  const glimpse = (): boolean => {
    if (!eventually(isIn, values)) return false;
    cancel?.();
    [since, cancel] = [null, undefined];
    return true;
  };
  return {
    glimpse,
    step(isLast) {
      if (!glimpse() && whenever(isIn, values)) since ??= clock.now();
      if (since === null) return;
      if (isLast) fail('before the end');
      else if (within !== undefined)
        cancel ??= clock.after(since + within + SLACK - clock.now(), () => fail(`within ${inSeconds(within)}`));
    },
  };
}

function precedenceJudge(
  { name, never, before, within = Number.POSITIVE_INFINITY }: Precedence,
  context: JudgeContext,
): Judge {
  const { isIn, values, clock, savepoint, fail } = context;
  /** `heldUntil` is of `before`, and the two flags tell what held at the last look. */
  const seen = { heldUntil: null as number | null, before: false, never: false, ...savepoint?.recall<object>() };
  savepoint?.keep(() => seen);

  const glimpse = (): void => {
    const holds = before(isIn, values);
    if (holds || seen.before) seen.heldUntil = clock.now();
    seen.before = holds;
  };
  return {
    glimpse,
    step() {
      glimpse();
      const hasCome = never(isIn, values) && !seen.never;
      seen.never = never(isIn, values);
      const { heldUntil } = seen;
      if (!hasCome || (heldUntil !== null && clock.now() - heldUntil <= within + SLACK)) return;
      const when = heldUntil === null ? 'before' : `over ${inSeconds(within)} after`;
      fail(`the rule "${name}" is broken: "${never.text}" came ${when} "${before.text}"`);
    },
  };
}

const inSeconds = (seconds: number): string => `${Number(seconds.toFixed(3))} s`;

import { distinctUntilChanged, fromEvent, lastValueFrom, merge, takeUntil, tap, timer } from 'rxjs';
import { InputError, messageOf } from '../../core/files/problem.ts';
import { hasImportedModules } from '../../language/import-module.ts';
import type { Mission } from '../../language/load-mission.ts';
import type { Identity } from '../../recording/checkpoint/format.ts';
import { termsOf } from '../../runtime/fleet/terms.ts';
import type { ReloadableRun } from '../../runtime/reloadable-run.ts';
import { FreshModules } from '../../verify/fresh-modules.ts';
import { openSetup, type Setup } from '../../verify/setup.ts';
import { checkApart } from './check.ts';
import type { Answer } from './wire.ts';

interface Options {
  readonly run: ReloadableRun;
  readonly setup: Setup;
  /** For a process of a team: keeps what comes for its robots until they run again. */
  readonly holdMessages: (() => void) | undefined;
  /** These two write to the run's own log. */
  inform(text: string): void;
  warn(text: string): void;
}

const LEFT_ALONE = 'The running mission is left as it was';

/** Takes a run from the files that it was started with to what they say now. */
export class Reloader {
  readonly #options: Options;
  readonly #modules = new FreshModules();
  #isBusy = false;

  constructor(options: Options) {
    this.#options = options;
  }

  /** `within` is in seconds. `onWait` hears each new reason for which the moment is not safe. */
  async reload(within: number, signal: AbortSignal, onWait: (reason: string) => void): Promise<Answer> {
    if (this.#isBusy) return { status: 'failed', reason: 'Another reload is under way' };
    this.#isBusy = true;
    const answer = await this.#attempt(within, signal, onWait).catch(
      (error): Answer => ({ status: 'failed', reason: `${messageOf(error)}. ${LEFT_ALONE}` }),
    );
    this.#isBusy = false;
    const { inform, warn } = this.#options;
    if (answer.status === 'reloaded') inform(['Reloaded.', ...answer.changes.map((change) => `${change}.`)].join(' '));
    else warn(`Not reloaded: ${answer.status === 'invalid' ? new InputError(answer.problems).message : answer.reason}`);
    return answer;
  }

  async #attempt(within: number, signal: AbortSignal, onWait: (reason: string) => void): Promise<Answer> {
    const { run, setup, holdMessages } = this.#options;
    const { seed, origin } = run.plan;
    const checked = await checkApart({ setup, seed, set: origin.set }, signal);
    if (signal.aborted) return { status: 'failed', reason: `The reload was called off. ${LEFT_ALONE}` };
    if ('problems' in checked) return { status: 'invalid', ...checked };
    // Its health, its log and its team go by that name.
    if (checked.identity.name !== run.plan.name)
      return { status: 'failed', reason: `The mission must keep the name "${run.plan.name}". ${LEFT_ALONE}` };
    if (holdMessages && checked.terms !== termsOf(run.plan, setup.as)) {
      const what = 'its robots, the outside peers, the robots that take their jobs, "lostAfter" and "staleAfter"';
      return {
        status: 'failed',
        reason: `A process joins its team with ${what}. To change those, stop it and run it with --resume. ${LEFT_ALONE}`,
      };
    }
    return this.#switch(checked.identity, within, signal, onWait);
  }

  async #switch(
    identity: Identity,
    within: number,
    signal: AbortSignal,
    onWait: (reason: string) => void,
  ): Promise<Answer> {
    const { run, holdMessages } = this.#options;
    let hasSwitched = false;
    let end: (answer: Answer) => void;
    const ended = new Promise<Answer>((resolve) => (end = resolve));
    const hindrances$ = run.reload({
      identity,
      load: () => this.#load(),
      onSwitch() {
        hasSwitched = true;
        holdMessages?.();
      },
      onEnd: (outcome) =>
        end(
          'failure' in outcome
            ? { status: 'failed', reason: outcome.failure }
            : { status: 'reloaded', mission: identity.name, ...outcome },
        ),
    });
    const givenUp$ = merge(timer(within * 1000), fromEvent(signal, 'abort'));
    const hindrance = await lastValueFrom(hindrances$.pipe(distinctUntilChanged(), tap(onWait), takeUntil(givenUp$)), {
      defaultValue: 'the run has ended',
    });
    return hasSwitched
      ? ended
      : { status: 'failed', reason: `No safe moment came within ${within} s: ${hindrance}. ${LEFT_ALONE}` };
  }

  #load(): Promise<Mission> {
    if (hasImportedModules()) this.#modules.forget();
    return openSetup(this.#options.setup);
  }
}

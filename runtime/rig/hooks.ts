import type { Ending } from '../../core/kernel/operator-command.ts';

/** What a run gives a rig's site, beyond what every site gets. */
export interface RigHooks {
  /** The real path of the run's checkpoint. */
  readonly checkpointPath?: string | undefined;
  /** However the run now ends, it can be resumed without a person's clearing. */
  keepResumable?(): void;
  /** An emergency stop that needs no clearing. */
  suspend?(reason: string): void;
  /** Corrects the run's result, by what comes to light after its ending was decided. */
  overrule?(correct: (ending: Ending) => Ending): void;
}

import { type Contract, mismatches } from './contract.ts';
import { type Body, hasHalted } from './packets.ts';

type Presence = Body<'presence'>;

/** What one process knows of the team's other robots, from what they say of themselves. */
export class Roster {
  readonly #here: readonly string[];
  readonly #contracts: ReadonlyMap<string, Contract>;
  readonly #warn: (text: string) => void;
  readonly #known = new Map<string, { boot: string; ending?: Presence; isCompared: boolean; isHalted?: boolean }>();

  /** `contracts` has every robot's, as this process's own mission gives it. */
  constructor(here: readonly string[], contracts: ReadonlyMap<string, Contract>, warn: (text: string) => void) {
    this.#here = here;
    this.#contracts = contracts;
    this.#warn = warn;
  }

  /** Notes that a robot's process is running. Returns whether that is news. */
  sight(robot: string, boot: string): boolean {
    if (this.#known.get(robot)?.boot === boot) return false;
    this.#known.set(robot, { boot, isCompared: false });
    return true;
  }

  /** The end of a process that was never seen running may belong to an earlier run. */
  hear(presence: Presence): 'joined' | 'ended' | 'ended-before' | undefined {
    const { from, boot, status, contract } = presence;
    const hasJoined = status === 'running' && this.sight(from, boot);
    const known = this.#known.get(from);
    if (!known) return 'ended-before';
    if (known.boot !== boot || known.ending) return undefined;
    known.isHalted = hasHalted(presence);
    if (contract && !known.isCompared) this.#compare(from, contract);
    known.isCompared ||= Boolean(contract);
    if (status === 'running') return hasJoined ? 'joined' : undefined;
    known.ending = { ...presence, contract: undefined };
    return 'ended';
  }

  isRunning(robot: string): boolean {
    return this.#known.has(robot) && !this.#known.get(robot)?.ending;
  }

  /** The robots that have been heard, and have neither ended nor answered a stop. */
  get unhalted(): string[] {
    return [...this.#known].flatMap(([robot, { isHalted }]) => (isHalted ? [] : robot));
  }

  /** The last presence of each of the robots that have ended. */
  get endings(): Presence[] {
    return [...this.#known.values()].flatMap(({ ending }) => ending ?? []);
  }

  #compare(peer: string, theirs: Contract): void {
    const partyOf = (name: string) => ({ ...(this.#contracts.get(name) as Contract), name });
    for (const robot of this.#here)
      for (const gap of mismatches(partyOf(robot), { ...theirs, name: peer }, partyOf(peer)))
        this.#warn(`the missions of ${robot} and ${peer} do not match: ${gap}`);
  }
}

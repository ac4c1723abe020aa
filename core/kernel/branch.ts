import type { Outcome } from './event-log.ts';

/** A value of an output, other than its safe one. */
export interface OutputSetting {
  readonly value: unknown;
  /** The path of the step that set it. */
  readonly path: string;
  /** Whether the step has said that it outlasts a halt or a failure. */
  readonly keep?: boolean | undefined;
}

/** An output, as the branch that owns it sees it. */
export interface Output {
  readonly name: string;
  readonly setting: OutputSetting | undefined;
  /** Whether it outlasts a halt or a failure. */
  readonly isKept: boolean;
  /** Whether its owner counts on a value that the device no longer has. */
  readonly isLost: boolean;
  owner: Branch | undefined;
  drop(): void;
}

/** What a branch has set, by output. */
export type Settings = Readonly<Record<string, OutputSetting>>;

interface Options {
  /** Called when it has got a `failure`, or waits no longer. */
  readonly wake?: () => void;
  /** Whether the branches directly inside it run side by side. */
  readonly isConcurrent?: boolean | undefined;
}

/**
 * One run of a skill, a node or a state. It owns the outputs that are set inside it: its success hands them to the
 * branch around it, and a halt or a failure makes them safe.
 */
export class Branch {
  /** Why it must fail: it has lost an output that it counts on. */
  failure: string | undefined;
  /** Whether something that must not happen twice has begun inside it. */
  isSpent = false;
  /** Whether a step inside it has been tried again. */
  hasRepeated = false;
  /** The outputs that it is still to get back. */
  readonly awaited = new Map<string, OutputSetting>();
  readonly #outer: Branch | undefined;
  readonly #options: Options;
  #outputs: Set<Output> | undefined;
  #outcome: Outcome | undefined;

  constructor(outer: Branch | undefined, options: Options = {}) {
    this.#outer = outer;
    this.#options = options;
  }

  get isOver(): boolean {
    return this.#outcome !== undefined;
  }

  /** A clean-up can set an output after the branch around it has ended. */
  adopt(output: Output): void {
    if (!this.isOver) {
      this.#outputs = (this.#outputs ?? new Set()).add(output);
      output.owner = this;
    } else if (output.isLost || (this.#outcome !== 'success' && !output.isKept)) output.drop();
    else this.#outer?.adopt(output);
  }

  /** The first outcome counts. */
  end(outcome: Outcome): void {
    if (this.isOver) return;
    this.#outcome = outcome;
    for (const output of this.#owned()) this.adopt(output);
  }

  spend(): void {
    for (const branch of this.#lineage()) branch.isSpent = true;
  }

  repeat(): void {
    for (const branch of this.#lineage()) branch.hasRepeated = true;
  }

  fail(reason: string): void {
    this.failure ??= reason;
    this.wake();
  }

  wake(): void {
    if (!this.isOver) this.#options.wake?.();
  }

  /** With `haltedOnly`, just those that a halt would make safe. */
  save(haltedOnly = false): Settings | undefined {
    const outputs = this.#owned().filter(({ isKept }) => !(haltedOnly && isKept));
    const settings = [...outputs.map(({ name, setting }) => [name, setting]), ...this.awaited];
    return settings.length > 0 ? Object.fromEntries(settings) : undefined;
  }

  /** Whether the two run side by side, so that neither replaces the other. */
  isBeside(other: Branch): boolean {
    const theirs = new Set(other.#lineage());
    const common = this.#lineage().find((branch) => theirs.has(branch));
    return common !== undefined && common.#options.isConcurrent === true;
  }

  #owned(): Output[] {
    return this.#outputs ? [...this.#outputs].filter(({ owner }) => owner === this) : [];
  }

  #lineage(): Branch[] {
    const lineage: Branch[] = [];
    for (let branch: Branch | undefined = this; branch; branch = branch.#outer) lineage.push(branch);
    return lineage;
  }
}

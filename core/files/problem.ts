import { withoutSecrets } from './secrets.ts';

/** A position in a user's file. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/**
 * A mistake in a user's file. The message gives the cause and a likely fix.
 *
 * @example
 * const where = ({ file, line, column }: Problem) => `${file}:${line}:${column}`;
 */
export interface Problem extends Place {
  readonly severity: 'error' | 'warning';
  readonly message: string;
}

/** Where a reader or a check sends what it finds, so that one pass can report everything. */
export class Problems {
  readonly #found = new Map<string, Problem>();

  error(place: Place, message: string): void {
    this.add({ ...place, severity: 'error', message });
  }

  warn(place: Place, message: string): void {
    this.add({ ...place, severity: 'warning', message });
  }

  /** A subtree that is used twice reports its mistakes once. An error replaces the same warning. */
  add(found: Problem): void {
    const problem = fitToShow(found);
    const key = formatProblem({ ...problem, severity: 'error' });
    if (this.#found.get(key)?.severity !== 'error') this.#found.set(key, problem);
  }

  /** Runs `read`. If it gives up with an `InputError`, keeps that error's problems and returns nothing. */
  attempt<Result>(read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      return this.#keep(error);
    }
  }

  attemptAsync<Result>(read: () => Promise<Result>): Promise<Result | undefined> {
    return read().catch((error) => this.#keep(error));
  }

  #keep(error: unknown): undefined {
    if (!(error instanceof InputError)) throw error;
    for (const problem of error.problems) this.add(problem);
  }

  /** File by file, from the top. */
  get all(): Problem[] {
    const found = [...this.#found.values()];
    const files = [...new Set(found.map(({ file }) => file))];
    return found.sort(
      (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line || a.column - b.column,
    );
  }

  get hasErrors(): boolean {
    return [...this.#found.values()].some(({ severity }) => severity === 'error');
  }

  throwIfErrors(): void {
    if (this.hasErrors) throw new InputError(this.all);
  }
}

/**
 * Bad input: a file or a value that cannot be used. `problems` has each mistake with its place.
 *
 * @example
 * try { loadTree(xml); } catch (error) { if (error instanceof InputError) console.log(error.problems); }
 */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    const shown = problems.map(fitToShow);
    super(shown.map(formatProblem).join('\n'));
    this.problems = shown;
  }

  static at(place: Place, message: string): InputError {
    return new InputError([{ file: place.file, line: place.line, column: place.column, severity: 'error', message }]);
  }
}

export const startOf = (file: string): Place => ({ file, line: 1, column: 1 });

function fitToShow({ file, line, column, severity, message }: Problem): Problem {
  return { file: withoutSecrets(file), line, column, severity, message: withoutSecrets(message) };
}

function formatProblem({ file, line, column, severity, message }: Problem): string {
  return `${file}:${line}:${column}: ${severity}: ${message}`;
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  if (typeof error !== 'object' || error === null) return String(error);
  return 'message' in error && error.message ? String(error.message) : 'an error without a message';
}

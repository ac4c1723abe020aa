import type { Observable } from 'rxjs';

type Data = Readonly<Record<string, unknown>>;

/** A program that holds skills or sensors, and speaks JSON lines on its standard input and output. */
export interface Program {
  /** The file to run and its arguments. No shell sees them. */
  readonly command: readonly [string, ...string[]];
  /** Where it runs. */
  readonly folder: string;
  /** Its `PYTHONPATH` ends with this. */
  readonly helperFolder: string;
  /** What messages call it. */
  readonly label: string;
}

/** All that a program does between two waits. It has one of `wait`, `done` and `fail`. */
export interface Reply {
  readonly commands?: Data | undefined;
  readonly sample?: unknown;
  readonly progress?: unknown;
  readonly logs?: readonly string[] | undefined;
  readonly reports?: Data | undefined;
  readonly emits?: readonly { readonly event: string; readonly data?: unknown }[] | undefined;
  readonly wait?:
    | { readonly sensors?: readonly string[] | undefined; readonly seconds?: number | undefined }
    | undefined;
  readonly done?: Data | undefined;
  readonly fail?: string | undefined;
}

/** A program's reply, or why it will give no more. */
export type Answer = { readonly reply: Reply } | { readonly error: string };

export interface CallRequest {
  readonly program: Program;
  /** The task that calls. */
  readonly path: string;
  /** Which of the program's skills or sensors. */
  readonly name: string;
  readonly inputs: Data;
  readonly seed: number;
  readonly specs: Data;
  /** What it had kept, if it carries on after a restart. */
  readonly resumed?: Data | undefined;
  readonly frames: 'rgb' | 'jpeg';
  /** Seconds of the wall clock that one reply may take, if not the usual. */
  readonly answerWithin: number | undefined;
}

/** One run of a skill or a sensor in a program. */
export interface Call {
  /** Ends the program's wait. */
  wake(samples: Data): void;
  /** Cancels it if it has not ended. Nothing more is heard. */
  end(): void;
}

/** A run's way to other programs. Each answer comes at the start of a queue entry. */
export interface Programs {
  call(robot: string, request: CallRequest, hear: (answer: Answer) => void): Call;
  /** Completes once a call that has been cancelled has stopped. */
  stopped?(call: Call): Observable<never>;
}

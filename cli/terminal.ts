import { styleText } from 'node:util';
import type { Problem } from '../core/files/problem.ts';
import { withoutSecrets } from '../core/files/secrets.ts';

export const FAILED = 1;
export const BAD_INPUT = 2;
const MOST_PROBLEMS_SHOWN = 200;
/** The fields of `--json` that may quote a URL. Others hold users' data, which a script needs as it is. */
const QUOTING: ReadonlySet<string> = new Set(['message', 'reason', 'file', 'port']);

/** A flag or an argument that cannot be used. */
export class UsageError extends Error {}

type Style = Parameters<typeof styleText>[0];

const writeOut = process.stdout.write.bind(process.stdout);

/** Users' text must not move the cursor or recolour the terminal. */
export const printable = (text: string): string =>
  withoutSecrets(text).replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);

export function paint(style: Style, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  return stream.isTTY && stream.hasColors() ? styleText(style, text, { validateStream: false }) : text;
}

export const print = (line = ''): void => void writeOut(`${line}\n`);
export const printJson = (value: unknown): void =>
  print(
    JSON.stringify(value, (key, item) => (typeof item === 'string' && QUOTING.has(key) ? withoutSecrets(item) : item)),
  );
export const printAside = (line: string): void => void process.stderr.write(`${line}\n`);
export const printError = (message: string): void =>
  printAside(`${paint('red', 'error:', process.stderr)} ${printable(message)}`);

export const printWarning = (message: string): void =>
  printAside(`${paint('yellow', 'warning:', process.stderr)} ${printable(message)}`);

/** Sends whatever users' code prints to standard error, so that standard output holds only what `print` writes. */
export function reserveOutput(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
}

export function exitWhenPrinted(): void {
  writeOut('', () => process.stderr.write('', () => process.exit()));
}

export function printProblems(problems: readonly Problem[], stream: NodeJS.WriteStream = process.stderr): void {
  const write = stream === process.stdout ? print : printAside;
  for (const { file, line, column, severity, message } of problems.slice(0, MOST_PROBLEMS_SHOWN)) {
    const place = file.startsWith('--') ? file : `${file}:${line}:${column}`;
    const label = paint(severity === 'error' ? 'red' : 'yellow', `${severity}:`, stream);
    write(`${printable(place)}: ${label} ${printable(message)}`);
  }
  if (problems.length > MOST_PROBLEMS_SHOWN)
    write(`... and ${problems.length - MOST_PROBLEMS_SHOWN} more. "marsupial check --json" lists them all.`);
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export const END_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Resolves on Ctrl-C, or when the process is asked to end. */
export const interrupted = (): Promise<void> =>
  new Promise((resolve) => {
    for (const signal of END_SIGNALS) process.once(signal, () => resolve());
  });

import { type Command, InvalidArgumentError, Option } from 'commander';

/** The flags by which `run` serves the inspector. */
export interface InspectFlags {
  /** A port, or `true` for the usual one. */
  readonly inspect?: number | true;
  readonly inspectHost?: string;
  readonly open?: boolean;
  readonly paused?: boolean;
}

export const HOST_HELP = 'serve the inspector on this address, with a token, instead of on loopback';
export const OPEN_HELP = 'open the inspector in a browser';

export function parsePort(text: string): number {
  if (/^\s*\d{1,5}\s*$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError('Write a port from 0 to 65535. A mission goes first, as in "run dock --inspect".');
}

/** Node takes an empty address to mean every one. */
export function parseHost(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('Write an address, such as 0.0.0.0.');
  return text.trim().replace(/^\[(.*)\]$/, '$1');
}

export function withInspectFlags(command: Command): Command {
  const implied = { inspect: true };
  return command
    .option('--inspect [port]', 'serve the inspector, and keep to real time', parsePort)
    .addOption(new Option('--inspect-host <address>', HOST_HELP).argParser(parseHost).implies(implied))
    .addOption(new Option('--open', OPEN_HELP).implies(implied))
    .addOption(new Option('--paused', 'start paused in the inspector, to set breakpoints first').implies(implied));
}

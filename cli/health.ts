import { type Command, Option } from 'commander';
import type { Health } from '../inspector/health/health.ts';
import type { Plan } from '../language/plan.ts';
import { parseHost, parseTcpPort, refuseAddress } from './inspector.ts';
import { printAside } from './terminal.ts';

/** The flags by which `run` serves its health without the inspector's page. */
export interface HealthFlags {
  /** A port, or `true` for the inspector's usual one. */
  readonly health?: number | true;
  readonly healthHost?: string;
}

export const withHealthFlags = (command: Command): Command =>
  command
    .option(
      '--health [port]',
      'serve /health and /metrics, with no page and no controls, and keep to real time',
      parseTcpPort,
    )
    .addOption(
      new Option('--health-host <address>', 'serve them on this address, with a token, instead of on loopback')
        .argParser(parseHost)
        .implies({ health: true }),
    );

/** Serves it by itself if the flags say so. The inspector serves its routes too. */
export async function openHealth(
  plan: Plan,
  here: readonly string[],
  { health: port, healthHost }: HealthFlags,
): Promise<Health> {
  const health = (await import('../inspector/health/health.ts')).healthOf(plan, here);
  if (port === undefined) return health;
  const { serveRoutes } = await import('../inspector/server/serve.ts');
  const options = { port: port === true ? undefined : port, host: healthHost, token: process.env.MARSUPIAL_TOKEN };
  const urlOf = await serveRoutes(health.routes, options).catch(refuseAddress('health server'));
  printAside(`Health: ${urlOf('/health')}\nMetrics: ${urlOf('/metrics')}`);
  return health;
}

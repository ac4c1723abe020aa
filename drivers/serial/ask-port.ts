import type { Connection, Driver } from '../../core/contracts/define-driver.ts';
import { messageOf } from '../../core/files/problem.ts';
import { parsePorts } from '../../core/values/ports.ts';
import type { Diagnosis } from './examine-port.ts';
import { explainInUse, holdersOf } from './open-error.ts';
import { Port } from './port.ts';

/**
 * Greets the device as `driver` does, commands nothing, and hangs up at its first answer. It tries no rate that the
 * driver does not: at a wrong one, the greeting would arrive as other bytes.
 */
export async function askPort(port: string, driver: Driver, given: number | undefined): Promise<Diagnosis> {
  const holders = holdersOf(port);
  if (holders.length > 0) return { port, status: 'in-use', message: explainInUse(port, holders) };
  const settings = parsePorts(driver.settings, { port, baud: given }, 'input');
  const baud = settings.baud as number;
  const refusal = await Port.open(port, baud).then((opened) => opened.close(), messageOf);
  if (refusal) return { port, status: 'cannot-open', message: refusal };

  let connection: Connection | undefined;
  const trouble = await new Promise<string | undefined>((resolve) => {
    const answered = (): void => resolve(undefined);
    connection = driver.open(settings, { publish: answered, recover: answered, fault: resolve });
  });
  await connection?.close();
  const asked = { port, driver: driver.name, baud };
  const rate = 'otherBauds' in settings ? `${baud} baud or one of its otherBauds` : `${baud} baud`;
  return trouble === undefined
    ? { ...asked, status: 'working', message: `${port} answers as ${driver.name} at ${rate}.` }
    : { ...asked, status: 'failing', message: `${driver.name} does not work at ${rate}. ${trouble}` };
}

import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { orNothing } from './open-error.ts';

const PORT_NAME = /^(tty(USB|ACM|AMA|THS|S)\d+|rfcomm\d+|cu\.usb.+)$/;

/** The machine's serial ports, each by the name that survives replugging if it has one. It needs no udevadm. */
export function findPorts(root = '/'): string[] {
  const within = (folder: string): string[] => orNothing(() => readdirSync(join(root, folder))) ?? [];
  const lasting = within('dev/serial/by-id').map((name) => join(root, 'dev/serial/by-id', name));
  const lastingNames = new Map(lasting.map((path) => [orNothing(() => realpathSync(path)), path]));
  // Linux makes ttyS0 to ttyS31 whether or not there is a chip behind them. Those without one have the type 0.
  const hasChip = (name: string): boolean =>
    orNothing(() => readFileSync(join(root, 'sys/class/tty', name, 'type'), 'utf8').trim()) !== '0';
  const consoles = orNothing(() => readFileSync(join(root, 'sys/class/tty/console/active'), 'utf8').split(/\s+/)) ?? [];
  return within('dev')
    .filter((name) => PORT_NAME.test(name) && hasChip(name) && !consoles.includes(name))
    .map((name) => join(root, 'dev', name))
    .map((path) => lastingNames.get(orNothing(() => realpathSync(path)) ?? path) ?? path)
    .sort();
}

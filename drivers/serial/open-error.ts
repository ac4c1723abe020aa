import { readdirSync, readFileSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { orNothing } from '../../core/values/plain-data.ts';

/** Turns the system's complaint about opening a port into its cause and a likely fix. */
export function explainOpenError(path: string, complaint: string): string {
  if (/no such (file|device)/i.test(complaint))
    return `${path} does not exist. Plug the device in; "marsupial doctor" lists the ports.`;
  if (/permission denied|not permitted/i.test(complaint)) return explainPermission(path);
  if (/cannot lock|busy/i.test(complaint)) return explainInUse(path, holdersOf(path));
  if (/inappropriate ioctl|is a directory/i.test(complaint))
    return `${path} is not a serial port. "marsupial doctor" lists the ports.`;
  return `${path} cannot be opened (${complaint.replace(/^Error:? /, '')}). Unplug the device and plug it in again.`;
}

export const explainInUse = (path: string, holders: readonly string[]): string =>
  `${path} is in use by ${holders.join(' and ') || 'another program'}. Stop that program first.`;

/** The other processes that have the port open, as far as this user may see. */
export function holdersOf(path: string): string[] {
  const device = orNothing(() => realpathSync(path));
  const holds = (pid: string): boolean => {
    const descriptors = orNothing(() => readdirSync(`/proc/${pid}/fd`)) ?? [];
    const files = descriptors.map((fd) => orNothing(() => readlinkSync(`/proc/${pid}/fd/${fd}`)));
    // The program behind a pseudo-terminal keeps it open too, but that one is the device.
    const isDevice = device?.startsWith('/dev/pts/') && files.some((file) => file?.endsWith('/ptmx'));
    return files.includes(device) && !isDevice;
  };
  return ((device && orNothing(() => readdirSync('/proc'))) || [])
    .filter((pid) => /^\d+$/.test(pid) && Number(pid) !== process.pid && holds(pid))
    .map((pid) => `${orNothing(() => readFileSync(`/proc/${pid}/comm`, 'utf8').trim()) ?? 'a program'} (pid ${pid})`);
}

function explainPermission(path: string): string {
  const { gid = 0, mode = 0 } = orNothing(() => statSync(path)) ?? {};
  const groups = orNothing(() => readFileSync('/etc/group', 'utf8').split('\n')) ?? [];
  const group = groups.map((line) => line.split(':')).find((fields) => fields[2] === String(gid))?.[0];
  const isOpenToGroup = gid !== 0 && (mode & 0o060) === 0o060;
  const fix =
    group && isOpenToGroup
      ? `Run "sudo usermod -aG ${group} $USER", then log in again.`
      : 'Give it to the group dialout with a udev rule, and join that group.';
  return `You have no permission to open ${path}. ${fix}`;
}

import { userInfo } from 'node:os';
import { join, resolve } from 'node:path';

/** systemd reads `%` as a specifier everywhere, and `$` as a variable in a command. */
const literal = (text: string): string => text.replaceAll('%', '%%');
const word = (text: string): string => JSON.stringify(literal(text).replaceAll('$', '$$$$'));

/** A unit that runs the project in this folder as a service, with this Node and as this user. */
export function systemdUnit(name: string, folder: string): string {
  const command = [process.execPath, join(resolve(folder), 'node_modules/.bin/marsupial')].map(word).join(' ');
  return `[Unit]
Description=The robot mission ${name}
Wants=network-online.target
After=network-online.target

[Service]
User=${literal(userInfo().username)}
SupplementaryGroups=dialout video
WorkingDirectory=${literal(resolve(folder))}
StateDirectory=${name}
# glibc would keep a heap for each of Node's threads, which takes a small computer's memory.
Environment=MALLOC_ARENA_MAX=1
ExecStart=${command} run mission.yaml --rig rig.yaml --checkpoint %S/${name}/checkpoint --resume --health --log json
ExecReload=${command} reload --checkpoint %S/${name}/checkpoint
# The run stops its motors before it ends the programs that it has started.
KillMode=mixed
TimeoutStopSec=10
# It resumes after a crash. After a failure or an emergency stop, which exit with 1, it waits for a person.
# To start anew after a failure, delete /var/lib/${name}/checkpoint. After an emergency stop, use "marsupial stop --clear --checkpoint".
Restart=on-abnormal

[Install]
WantedBy=multi-user.target
`;
}

// Installs the programs that some tests need, where it may: as root, or with sudo that asks for no password.
// Otherwise it says which tests will be left out. In CI nothing may be, so there it fails.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** For each program: the Debian packages that bring it, and the tests that need it. */
const PROGRAMS = JSON.parse(readFileSync(new URL('system-packages.json', import.meta.url), 'utf8'));
const FOLDERS = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];

function isInstalled(program) {
  return FOLDERS.some((folder) => {
    try {
      accessSync(join(folder, program), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

const missing = () => Object.keys(PROGRAMS).filter((program) => !isInstalled(program));
const packagesOf = (programs) => programs.flatMap((program) => PROGRAMS[program].packages);
const succeeds = ([command, ...rest], stdio) => spawnSync(command, rest, { stdio }).status === 0;

function install(packages) {
  const sudo = process.getuid?.() === 0 ? [] : ['sudo', '--non-interactive'];
  if (!isInstalled('apt-get') || !succeeds([...sudo, 'true'], 'ignore')) return;
  console.error(`Installing ${packages.join(', ')} for the tests.`);
  const apt = (...words) =>
    succeeds([...sudo, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...words], ['ignore', 'ignore', 2]);
  apt('update');
  apt('-o', 'DPkg::Lock::Timeout=120', 'install', '--yes', '--no-install-recommends', ...packages);
}

if (missing().length > 0) install(packagesOf(missing()));

const lacking = missing();
if (lacking.length > 0) {
  const isRequired = process.env.CI === 'true';
  const outcome = isRequired ? 'CI cannot run' : 'these are skipped:';
  for (const program of lacking) console.error(`${program} is missing, so ${outcome} ${PROGRAMS[program].tests}.`);
  console.error(`To install: sudo apt-get install ${packagesOf(lacking).join(' ')}`);
  if (isRequired) process.exitCode = 1;
}

import { type Command, InvalidArgumentError } from 'commander';
import { askPort, type Diagnosis, examinePort, findPorts } from '../drivers/serial/examine-port.ts';
import { findDriver } from './listen.ts';
import { wholeNumber } from './mission-flags.ts';
import { FAILED, paint, print, printable, printJson, UsageError } from './terminal.ts';

const NO_PORTS =
  'No serial ports were found. Plug a device in with a cable that carries data, and see what "sudo dmesg" says of it.';
const LONGEST_WAIT = 60;

interface Flags {
  readonly baud?: number;
  readonly driver?: string;
  readonly seconds: number;
  readonly json?: boolean;
}

export function addDoctor(program: Command): void {
  program
    .command('doctor')
    .description('find the serial ports, and say what is on each or why it does not work')
    .argument('[port...]', 'the ports to examine (default: all that it finds)')
    .option('--baud <N>', 'the baud rate that you expect', wholeNumber(50, 12_000_000))
    .option('--driver <name>', 'greet the device on the given ports as this driver does (default: send nothing)')
    .option('--seconds <S>', 'how long to listen at each baud rate', secondsOf, 2.5)
    .option('--json', 'print only the findings, as JSON')
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial doctor /dev/ttyUSB0 --baud 4800\n  marsupial doctor /dev/ttyUSB0 --driver create2',
    )
    .action(doctor);
}

function secondsOf(text: string): number {
  if (Number(text) > 0 && Number(text) <= LONGEST_WAIT) return Number(text);
  throw new InvalidArgumentError(`Write a number above 0 and up to ${LONGEST_WAIT}.`);
}

async function examinerFor(given: string[], flags: Flags): Promise<(port: string) => Promise<Diagnosis>> {
  if (flags.driver === undefined) return (port) => examinePort(port, flags);
  if (given.length === 0)
    throw new UsageError("--driver needs a port, because one device's greeting can be another's command. Name one.");
  const { driver } = await findDriver(flags.driver);
  if (!driver.settings.baud) throw new UsageError(`${driver.name} has no serial line. Try "marsupial listen".`);
  return (port) => askPort(port, driver, flags.baud);
}

async function doctor(given: string[], flags: Flags): Promise<void> {
  const examine = await examinerFor(given, flags);
  const paths = given.length > 0 ? [...new Set(given)] : findPorts();
  const ports = await Promise.all(paths.map(examine));
  const ok = ports.length > 0 && ports.every(({ status }) => status === 'working');
  if (!ok) process.exitCode = FAILED;
  if (flags.json) return printJson({ ok, ports });
  if (ports.length === 0) print(NO_PORTS);
  for (const { status, message } of ports)
    print(`${paint(status === 'working' ? 'green' : 'red', `${status}:`)} ${printable(message)}`);
}

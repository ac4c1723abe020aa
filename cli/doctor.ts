import { type Command, InvalidArgumentError } from 'commander';
import { wholeNumber } from './mission-flags.ts';
import { FAILED, paint, print, printable, printJson } from './terminal.ts';

const NO_PORTS =
  'No serial ports were found. Plug a device in with a cable that carries data, and see what "sudo dmesg" says of it.';
const LONGEST_WAIT = 60;

interface Flags {
  readonly baud?: number;
  readonly seconds: number;
  readonly json?: boolean;
}

export function addDoctor(program: Command): void {
  program
    .command('doctor')
    .description('find the serial ports, and say what is on each or why it does not work; it sends nothing')
    .argument('[port...]', 'the ports to examine (default: all that it finds)')
    .option('--baud <N>', 'the baud rate that you expect', wholeNumber(50, 12_000_000))
    .option('--seconds <S>', 'how long to listen at each baud rate', secondsOf, 2.5)
    .option('--json', 'print only the findings, as JSON')
    .addHelpText('after', '\nExample:\n  marsupial doctor /dev/ttyUSB0 --baud 4800')
    .action(doctor);
}

function secondsOf(text: string): number {
  if (Number(text) > 0 && Number(text) <= LONGEST_WAIT) return Number(text);
  throw new InvalidArgumentError(`Write a number above 0 and up to ${LONGEST_WAIT}.`);
}

async function doctor(given: string[], flags: Flags): Promise<void> {
  const { examinePort } = await import('../drivers/serial/examine-port.ts');
  const paths = given.length > 0 ? [...new Set(given)] : (await import('../drivers/serial/find-ports.ts')).findPorts();
  const ports = await Promise.all(paths.map((path) => examinePort(path, flags)));
  const ok = ports.length > 0 && ports.every(({ status }) => status === 'working');
  if (!ok) process.exitCode = FAILED;
  if (flags.json) return printJson({ ok, ports });
  if (ports.length === 0) print(NO_PORTS);
  for (const { status, message } of ports)
    print(`${paint(status === 'working' ? 'green' : 'red', `${status}:`)} ${printable(message)}`);
}

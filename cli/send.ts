import { randomBytes } from 'node:crypto';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { isOpen, type JobStatus, jobTakers, LARGEST_JOB } from '../core/contracts/jobs.ts';
import { matchName, suggest } from '../core/values/names.ts';
import { duration } from '../core/values/quantities.ts';
import { requestJob } from '../links/network/job-client.ts';
import { topicsOf } from '../links/network/topics.ts';
import { type BrokerFlags, planIn, reachBroker, TEAM_HELP, teamName, withBrokerFlags } from './broker-flags.ts';
import { parsePoint } from './mission-flags.ts';
import { BAD_INPUT, FAILED, print, printable, printJson, UsageError } from './terminal.ts';

interface Flags extends BrokerFlags {
  readonly to?: string;
  readonly from?: string;
  readonly id?: string;
  readonly goal?: unknown;
  readonly data?: unknown;
  readonly priority?: number;
  readonly after?: number;
  readonly within?: number;
  readonly cancel?: string;
  readonly follow?: string;
  readonly wait: boolean;
  readonly patience: number;
  readonly json?: boolean;
}

const JOB_FLAGS = ['id', 'goal', 'data', 'priority', 'after', 'within'];
/** Seconds: a day, which a timer can hold. */
const LONGEST_PATIENCE = 86_400;

export function addSend(program: Command): void {
  withBrokerFlags(program.command('send'))
    .description('give a running robot or team a job and follow it to its outcome, or cancel it')
    .argument('<team>', "the mission's file or name, or what its robots were given as --team")
    .argument('[type]', 'the type of the job')
    .option('--goal <place|x,y>', 'where it is done', (text) =>
      /^\s*[([]?\s*[-+.\d].*[,;]/.test(text) ? parsePoint(text) : text,
    )
    .option('--data <json>', 'what it carries', parseData)
    .option('--id <id>', 'the same id twice is one job (default: a new one)')
    .option('--priority <number>', 'higher goes first', parseNumber)
    .option('--after <duration>', 'it starts no sooner than this from now', parseDuration)
    .option('--within <duration>', 'it fails unless it can start within this', parseDuration)
    .addOption(new Option('--cancel <id>', 'cancel a job').conflicts([...JOB_FLAGS, 'follow']))
    .addOption(new Option('--follow <id>', 'follow a job that was submitted before').conflicts(JOB_FLAGS))
    .option('--no-wait', 'return at the first answer, not at the outcome')
    .option('--to <robot>', "which robot's queue (default: the only one of the mission's file)")
    .option('--from <peer>', "as which outside peer (default: the only one of the mission's file)")
    .option('--team <name>', TEAM_HELP)
    .option('--patience <duration>', 'how long it waits for a first answer', parseDuration, 10)
    .option('--json', 'print the last status as JSON')
    .addHelpText(
      'after',
      `\nExamples:\n  marsupial send dispatch.yaml deliver --goal lab --data '{"parcel":"P7"}' --broker mqtt://127.0.0.1\n  marsupial send dispatch --to rover --from dispatcher --cancel 42 --broker mqtt://127.0.0.1`,
    )
    .action(send);
}

function parseData(text: string): unknown {
  if (Buffer.byteLength(text) > LARGEST_JOB)
    throw new UsageError(`--data is over the ${LARGEST_JOB} bytes that a job may take.`);
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError(`Write JSON, in quotes for the shell: '{"parcel":"P7"}'.`);
  }
}

function parseNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('Write a number.');
  return Number(text);
}

function parseDuration(text: string): number {
  const { data } = duration.safeParse(text);
  if (data === undefined) throw new InvalidArgumentError('Write a duration, such as 30s.');
  return data;
}

async function send(given: string, type: string | undefined, flags: Flags): Promise<void> {
  const { goal, data, priority, after, within, cancel, follow } = flags;
  if ((type === undefined) === ((cancel ?? follow) === undefined))
    throw new UsageError("Give the type of a new job, or else --cancel or --follow with a job's id.");
  const plan = await planIn(given);
  const robot = chosen('--to', 'robot that takes jobs', flags.to, plan && jobTakers(plan.robots));
  const peer = chosen('--from', 'outside peer', flags.from, plan?.team?.outside);
  const topics = topicsOf(teamName(flags.team ?? plan?.name ?? given));
  const broker = await reachBroker(flags);
  const status = await requestJob(broker, topics, {
    ...{ robot, peer, waits: flags.wait || cancel !== undefined, patience: Math.min(flags.patience, LONGEST_PATIENCE) },
    id: cancel ?? follow ?? flags.id ?? randomBytes(6).toString('hex'),
    verb: type !== undefined ? 'submit' : cancel !== undefined ? 'cancel' : 'query',
    job: { type, goal, data, priority, after, within },
    onChange: (next) => flags.json || print(printable(inWords(next))),
  }).finally(() => broker.close());
  if (flags.json) printJson(status);
  const isAsAsked = cancel === undefined ? status.state === 'done' || isOpen(status) : status.state === 'cancelled';
  if (!isAsAsked) process.exitCode = status.state === 'refused' && !status.retry ? BAD_INPUT : FAILED;
}

/** `known` is what the mission's file has, if that was given. */
function chosen(flag: string, what: string, given: string | undefined, known: readonly string[] | undefined): string {
  if (known?.length === 0)
    throw new UsageError(
      `The mission has no ${what}. Declare "team.outside", and a scheduler with "jobs" or a "team-queue".`,
    );
  if (given === undefined && known?.length === 1) return known[0] as string;
  if (!given)
    throw new UsageError(
      `Name the ${what} with ${flag}${known ? `: ${known.join(', ')}` : ", or give the mission's file"}.`,
    );
  const name = known ? matchName(given, known) : given;
  if (name === undefined)
    throw new UsageError(`The mission has no ${what} called "${given}". ${suggest(given, known ?? [])}`);
  return name;
}

const inWords = ({ id, state, robot, reason, duplicate, repeated }: JobStatus): string =>
  `${id}: ${state}${robot ? ` (${robot})` : ''}${duplicate ? ' (this id was submitted before)' : ''}${repeated ? ' (a step was repeated)' : ''}${reason ? `: ${reason}` : ''}`;

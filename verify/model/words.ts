import { OPERATOR } from '../../core/contracts/link.ts';
import { PEER_LOST } from '../../core/contracts/talk.ts';
import type { Parcel, RobotStatus, Step } from './step.ts';

export const listed = (items: Iterable<string>): string => new Intl.ListFormat('en-GB').format(items);

const ENDINGS = { success: 'finished', failure: 'given up', fault: 'broken off with a failure that nothing handles' };

/** Where a robot is, as in `rover is in charging`. */
export function statusInWords(robot: string, { ending, error, where }: RobotStatus): string {
  if (ending === 'error') return `${robot} has stopped at an error (${error})`;
  if (ending) return `${robot} has ${ENDINGS[ending]}${where && ` in ${where}`}`;
  return where ? `${robot} is in ${where}` : `${robot} is waiting`;
}

/** One step as a sentence: what happens, and what the robot does about it. */
export function stepInWords(
  step: Step,
  before: RobotStatus | undefined,
  after: RobotStatus,
  sent: readonly Parcel[],
): string {
  if (step.kind === 'lost')
    return `The link loses ${parcelInWords(step.parcel)} from ${step.parcel.from} to ${step.robot}.`;
  const choices = Object.entries(step.choices ?? {}).map(([question, answer]) => `${question} is ${answer}`);
  const hasEnded = after.ending && !before?.ending;
  const effects = [
    ...(after.where && after.where !== before?.where ? [`goes to ${after.where}`] : []),
    ...sent.filter(({ kind }) => kind !== 'receipt').map((parcel) => `sends ${parcelInWords(parcel)} to ${parcel.to}`),
    ...(hasEnded
      ? [{ success: 'finishes', failure: 'gives up', fault: 'breaks off', error: 'stops at an error' }[after.ending]]
      : []),
  ];
  const isIgnored = effects.length === 0 && step.kind === 'arrives' && !step.parcel.kind;
  const stays = isIgnored && (after.ending ? 'has ended already' : after.where && `stays in ${after.where}`);
  const result = effects.length > 0 ? listed(effects) : stays;
  return `${step.robot}: ${listed([causeInWords(step), ...choices])}.${result ? ` It ${result}.` : ''}`;
}

function causeInWords(step: Exclude<Step, { kind: 'lost' }>): string {
  switch (step.kind) {
    case 'start':
      return 'it starts';
    case 'tick':
      return 'its tree is ticked';
    case 'arrives':
      return `${listed([step.parcel, ...(step.along ?? [])].map(parcelInWords))} ${step.along ? 'arrive together' : 'arrives'} from ${step.parcel.from}`;
    case 'event':
      return step.from === OPERATOR ? `"${step.event}" happens` : `"${step.event}" comes from ${step.from}`;
    case 'peer':
      return `it ${step.event === PEER_LOST ? 'loses' : 'gets in'} touch with ${step.from}`;
    case 'emits':
    case 'sends':
      return `${step.skill} ${step.kind} "${step.event}"`;
    case 'granted':
      return `it is granted ${listed(step.things)}`;
    case 'timer':
      return `the timer "${step.name}" ${step.path && `of ${step.path.split('/').at(-1)} `}runs out`;
    default:
      return `${step.skill} ${step.kind}`;
  }
}

function parcelInWords({ kind, event, data }: Parcel): string {
  if (kind === 'meeting') return `word of ${Object(data).isIn ? 'coming to' : 'leaving'} "${event}"`;
  const prefixes = {
    receipt: 'the receipt for ',
    reply: 'the reply to ',
    request: 'the request ',
    withdrawn: 'the withdrawal of ',
  };
  return `${kind && kind !== 'confirmed' ? prefixes[kind] : ''}"${event}"`;
}

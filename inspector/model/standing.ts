// How a run and its robots stand, and which commands can work. Both pages and the server go by this.
import type { OperatorCommand } from '../../core/kernel/operator-command.ts';
import { lastUpTo } from './history.ts';
import type { Fleet, Presence, Status } from './protocol.ts';

/** The words for a run or a robot, and their look. */
export const PHASES = {
  starting: ['Starting', 'running'],
  listening: ['Listening', 'running'],
  running: ['Running', 'running'],
  unseen: ['Sends no log', 'paused'],
  paused: ['Paused', 'paused'],
  ending: ['Ending', 'paused'],
  stopping: ['Stopping', 'paused'],
  unconfirmed: ['Stop not confirmed', 'failure'],
  absent: ['Not heard from', 'halted'],
  lost: ['Lost', 'failure'],
  outage: ['No contact', 'failure'],
  success: ['Succeeded', 'success'],
  failure: ['Failed', 'failure'],
  timeout: ['Timed out', 'failure'],
  stopped: ['Stopped', 'halted'],
  'cut off': ['Cut off', 'halted'],
} as const;

export const LOW_BATTERY = 0.2;

export type Phase = keyof typeof PHASES;

/** What an inspector may ask of a process through the broker. A real team cannot be paused. */
export const FLEET_COMMANDS: readonly OperatorCommand['type'][] = ['send', 'force', 'stop'];
const PACING: readonly OperatorCommand['type'][] = ['pause', 'resume', 'step', 'speed', 'breakpoints'];
/** A team is in the first of these that any of its robots is in. */
const GRAVEST_FIRST = ['running', 'unseen', 'ending', 'lost', 'failure', 'timeout', 'stopped', 'success'] as const;

/** Whether its log comes in, and commands reach it. */
export const isInTouch = ({ state }: Presence): boolean => state === 'running' || state === 'ending';

/** A robot's last changes. Only a team on a broker has any. */
export const presencesOf = ({ fleet }: Status, robot: string): readonly Presence[] =>
  (fleet && Object.hasOwn(fleet.robots, robot) && fleet.robots[robot]) || [];

/** Without a time, it is the newest. */
export const presenceOf = (status: Status, robot: string, t = Number.POSITIVE_INFINITY): Presence | undefined =>
  status.fleet && (lastUpTo(presencesOf(status, robot), t) ?? { t: 0, state: 'absent' });

const robotsIn = ({ robots }: Fleet, ...states: Presence['state'][]): string[] =>
  Object.entries(robots).flatMap(([name, changes]) => (states.includes(changes.at(-1)?.state ?? 'absent') ? name : []));

export function phaseOf({ ending, outage, fleet, isEnding, control, source }: Status): Phase {
  if (ending) return ending.status;
  if (outage) return 'outage';
  if (fleet) return phaseOfFleet(fleet);
  if (isEnding) return 'ending';
  if (!control) return source === 'run' ? 'starting' : 'listening';
  return control.isPaused ? 'paused' : 'running';
}

function phaseOfFleet(fleet: Fleet): Phase {
  const state = GRAVEST_FIRST.find((one) => robotsIn(fleet, one).length > 0) ?? 'listening';
  const isAlive = state === 'running' || state === 'unseen' || state === 'ending';
  if (!fleet.stop) return state === 'unseen' ? 'running' : state;
  if (isAlive || !fleet.stop.isHeld) return 'stopping';
  return state === 'lost' ? 'unconfirmed' : 'stopped';
}

/** Why a command cannot work just now, if it cannot. */
export function hindranceTo(status: Status, type: OperatorCommand['type'], robot?: string): string | undefined {
  const { control, ending, isEnding, outage, fleet } = status;
  if (!control || ending) return 'No mission is running.';
  // A team's stop waits for the broker, and then for any robot that is away.
  if (fleet && type === 'emergency-stop') return phaseOf(status) === 'stopped' ? 'The team is stopped.' : undefined;
  if (outage) return outage;
  if (fleet) return hindranceInFleet(status, type, robot);
  if (isEnding && (type === 'stop' || PACING.includes(type))) return 'The mission is ending.';
  if (type === 'speed' && control.isReal) return 'A run on real robots keeps real time.';
  if (type !== 'drive') return undefined;
  // A hold runs out by the run's clock, so that clock must keep real time.
  if (control.isPaused) return 'Resume the mission to drive.';
  return control.speed === 1 ? undefined : 'Set the speed to 1× to drive.';
}

function hindranceInFleet(status: Status, type: OperatorCommand['type'], robot?: string): string | undefined {
  if (PACING.includes(type)) return 'A team on a broker keeps real time, so it cannot be paused, stepped or hurried.';
  if (!FLEET_COMMANDS.includes(type)) return "To drive, open the page of the robot's own process.";
  const names = robot === undefined ? Object.keys(status.fleet?.robots ?? {}) : [robot];
  if (names.some((name) => isInTouch(presenceOf(status, name) as Presence))) return undefined;
  return robot === undefined ? 'No robot is within reach.' : `${robot} is out of reach.`;
}

/** What the viewer must not miss. */
export interface Alert {
  readonly look: 'failure' | 'paused';
  readonly text: string;
  /** A line of shell that follows the text. */
  readonly command?: string;
  /** The reason of the failure that it tells of. */
  readonly reason?: string | undefined;
}

const MOST_NAMED = 5;
const listed = (names: readonly string[]): string =>
  names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '');
const quoted = (word: string): string => (/^[\w:/.-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** The command that clears a team's stop, as a shell takes it. */
export const clearingOfTeam = (team: string, broker: string): string =>
  `marsupial stop ${quoted(team)} --clear --broker ${quoted(broker)}`;

/** What is wrong between the server and the robots. */
export function alertsOf({ outage, fleet, warning, clearings = [] }: Status): Alert[] {
  const failure = (text: string): Alert => ({ look: 'failure', text });
  if (outage) return [failure(fleet?.stop?.isHeld === false ? `${outage} Your stop is sent once it is back.` : outage)];
  const warnings = warning ? [failure(warning)] : [];
  if (!fleet)
    return [
      ...warnings,
      ...clearings.map(
        (command): Alert => ({ look: 'paused', text: 'The stop is kept until it is cleared:', command }),
      ),
    ];
  const { team = '', broker, stop } = fleet;
  const [lost, failed] = [robotsIn(fleet, 'lost'), robotsIn(fleet, 'failure', 'timeout')];
  const reason = fleet.robots[failed[0] ?? '']?.at(-1)?.reason;
  const alerts: (Alert | false | undefined)[] = [
    ...warnings,
    lost.length > 0 &&
      failure(`Lost: ${listed(lost)}. A robot that is cut off may still be moving, and Stop cannot reach it.`),
    failed.length > 0 && { ...failure(`Failed: ${listed(failed)}${reason ? ` (${reason})` : ''}.`), reason },
    stop?.isHeld && {
      look: 'paused',
      text: `The team is under a stop (${stop.reason}), and no robot starts until it is cleared:`,
      command: clearingOfTeam(team, broker),
    },
  ];
  return alerts.flatMap((alert) => alert || []);
}

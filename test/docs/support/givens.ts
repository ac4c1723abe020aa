// What the manual's examples take as given: the rest of a mission, a file that the reader has, a name in scope.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { parse, stringify } from 'yaml';
import { pathFrom } from '../../../language/shipped.ts';
import { checkout } from '../../support/project.ts';

type Data = Record<string, unknown>;

export interface Given {
  /** The file that later examples take it to be. */
  readonly name?: string;
  /** Makes a whole file of a part of one. */
  readonly within?: (part: Data) => Data;
  /** What a whole mission needs for its run. */
  readonly flags?: readonly string[];
  /** Declarations that a piece of TypeScript needs. It is then only compiled. */
  readonly before?: string;
  /** Some of what a script prints. */
  readonly prints?: string;
  /** Words of the one command line that exits with 1. */
  readonly fails?: string;
  /** The file under `test/` that tries it instead. */
  readonly testedIn?: string;
  /** What it is, if it is nothing that could be tried. */
  readonly shows?: string;
}

interface Page {
  /** Each key is some words of one block. */
  readonly blocks?: Readonly<Record<string, Given>>;
  readonly files?: Readonly<Record<string, string | Buffer>>;
  /** More lines of shell, which put the page's examples to work. */
  readonly afterwards?: string;
}

const OFFICE_LOG = gzipSync('FLASER 5 2 2.8 2 2.8 2 0 0 0 0 0 0 0 robot 0\n'.repeat(2));
const MISSION_KEYS = ['robots', 'subtrees', 'services', 'use'];
const read = (path: string): Buffer => readFileSync(pathFrom(checkout, path));
const shipped = (path: string): Data =>
  parse(String(read(`missions/${path}.yaml`)).replace(/ (worlds|maps)\//g, ' missions/$1/'));

/** A node, or some keys of a mission, for the shipped rover in the shipped yard. */
export function inTheYard(part: Data, others: Data = {}): Data {
  const keys = MISSION_KEYS.some((key) => key in part) ? part : { do: part };
  return {
    version: 1,
    world: 'yard',
    ...(!keys.robots && { model: 'rover', do: { wait: '1 s' } }),
    ...others,
    ...keys,
  };
}

const keysOf = (path: string): Given => ({ within: (part) => ({ ...shipped(path), ...part }) });
const rigOf = (driver: string, port = '/dev/ttyUSB0'): Given => ({
  within: (settings) => ({ version: 1, drivers: { [driver]: { port, ...settings } } }),
});
const ofContestRobot: Given = {
  within: (part) => inTheYard(part, { model: 'contest-robot', services: [{ 'line-grid-pose': 'home' }] }),
};
const PLAIN_MISSION = stringify(inTheYard({ 'go-to': 'gate' }));
const rigWith = (drivers: Data): string => stringify({ version: 1, drivers });
const CREATE2 = rigWith({ create2: { port: '/dev/ttyUSB0' } });
const BOARD = rigWith({ 'marsupial-board': { port: '/dev/ttyACM0' } });
const treeOf = (id: string, nodes: string): string =>
  `<root BTCPP_format="4"><BehaviorTree ID="${id}">${nodes}</BehaviorTree></root>`;
const NAVIGATE = treeOf('Patrol', '<RetryUntilSuccessful num_attempts="2"><FollowPath/></RetryUntilSuccessful>');

export const GIVENS: Readonly<Record<string, Page>> = {
  'README.md': { blocks: { 'version: 1': { name: 'mission.yaml' } } },
  'docs/guide/bases.md': { blocks: { 'pins:': rigOf('arduino-bridge'), 'address: 1': rigOf('marsupial-board') } },
  'docs/guide/behaviortree-js.md': { blocks: { '"selector"': { name: 'rounds.json' } } },
  'docs/guide/btcpp.md': {
    blocks: { '<root': { name: 'legs.xml' }, 'loadTree(xml': { before: 'declare const xml: string;' } },
    files: { 'tree.xml': NAVIGATE },
  },
  'docs/guide/checkpoints.md': {
    blocks: { dispense: { within: (part) => inTheYard(part, { use: 'dispense.mjs' }) } },
    files: {
      'round.yaml': stringify(inTheYard({ drive: '1 m' })),
      'rig.yaml': CREATE2,
      'dispense.mjs': `import { defineSkill } from 'marsupial-robotics';
        export const dispense = defineSkill({ name: 'dispense', summary: 'Gives a dose.', run() {} });`,
    },
  },
  'docs/guide/inspector.md': {
    blocks: {
      "report('ball'": {
        before: `import type { Overlay } from 'marsupial-robotics';
          declare const frame: { time: number }, report: (name: string, value: Overlay & { range: number }) => void;`,
      },
      createActor: {
        before: `import { type AnyStateMachine, createActor } from 'xstate'; declare const machine: AnyStateMachine;`,
      },
    },
  },
  'docs/guide/jobs.md': {
    blocks: {
      'name: errands': { name: 'errands.yaml', flags: ['--for', '10s'] },
      'name: rounds': { flags: ['--for', '10s'] },
      '"queued"': { shows: 'what a broker passes on' },
    },
  },
  'docs/guide/localisation.md': {
    blocks: { 'laser-localisation': { within: (part) => inTheYard(part, { world: 'boxes' }) } },
    files: {
      'office.log.gz': OFFICE_LOG,
      'office.yaml': '{ image: office.pgm, resolution: 1, origin: [0, 0, 0] }',
      'office.pgm': `P2 3 3 255 ${'254 '.repeat(9)}`,
    },
  },
  'docs/guide/library.md': {
    blocks: { 'startMission(': { prints: 'scout docked' }, defineMission: { name: 'built.ts' } },
    afterwards: 'marsupial run built.ts',
  },
  'docs/guide/machines.md': {
    blocks: {
      'id: courier': { name: 'courier.yaml' },
      "id: 'porter'": { name: 'porter.ts' },
      'use: porter.ts': { name: 'errand.yaml' },
    },
    files: {
      'mission.yaml': `{ version: 1, use: courier.yaml, world: yard, robots: {
        rover: { model: rover, do: { machine: courier, with: { boss: chief } } },
        chief: { do: [wait: 1 s, { send: go, to: rover }, receive: arrived] } } }`,
    },
    afterwards: 'marsupial run mission.yaml',
  },
  'docs/guide/mapping.md': {
    files: {
      'office.log.gz': OFFICE_LOG,
      'intel.g2o': 'EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\n',
    },
  },
  'docs/guide/marsupial-board.md': { blocks: { 'C0 01': { testedIn: 'protocols/marsupial-board.test.ts' } } },
  'docs/guide/missions.md': { blocks: { 'yaml-language-server': { shows: 'a comment for an editor' } } },
  'docs/guide/operator.md': { files: { 'mission.yaml': PLAIN_MISSION } },
  'docs/guide/planning.md': {
    files: {
      'depot.yaml': '{ image: depot.pgm, resolution: 1, origin: [0, 0, 0], occupied_thresh: 0.65, free_thresh: 0.2 }',
      'depot.pgm': `P2 32 8 255 ${'254 '.repeat(32 * 8)}`,
      'arena.map': 'type octile\nheight 1\nwidth 2\nmap\n..\n',
      'arena.map.scen': 'version 1\n0\tarena.map\t2\t1\t0\t0\t1\t0\t1\n',
    },
  },
  'docs/guide/python.md': {
    blocks: {
      '.venv/bin/python': {
        // The reader's own interpreter and program.
        within: ({ use: [{ command }] }) =>
          inTheYard({ use: [{ command: ['python3', 'skills.py', ...command.slice(2)] }] }),
      },
      '"marsupial": 1': { shows: 'a line of the protocol' },
      'run:  ': { shows: 'lines of the protocol, cut short' },
    },
  },
  'docs/guide/recording.md': {
    blocks: {
      '--record dock.mcap': { fails: 'controller=published' },
      replayRecording: { before: "import { expect, test } from '@jest/globals';" },
    },
  },
  'docs/guide/rigs.md': { files: { 'mission.yaml': stringify(inTheYard({ drive: '1 m' })), 'rig.yaml': CREATE2 } },
  'docs/guide/ros.md': {
    blocks: { 'topics:': { name: 'rig.yaml' }, 'ros-service': { flags: ['--rig', 'rig.yaml'] } },
  },
  'docs/guide/skills.md': {
    blocks: {
      creepToWall: { name: 'creep.ts' },
      polygon: { name: 'polygon.ts' },
      mileage: { name: 'beside.ts' },
      everyOther: { name: 'node.ts' },
    },
    files: {
      'mission.yaml': stringify(
        inTheYard({
          use: ['creep.ts', 'polygon.ts', 'beside.ts', 'node.ts'],
          services: ['mileage'],
          filters: ['stop-while-pressed'],
          do: [
            { polygon: 3, 'every-other': true, repeat: 2 },
            { 'creep-to-wall': '30 cm/s', into: 'far' },
            { condition: 'far > 3 m and abs(trip.distance - far) < 5 cm' },
          ],
        }),
      ),
    },
    afterwards: 'marsupial run mission.yaml',
  },
  'docs/guide/teams.md': {
    blocks: {
      'name: fetch': { name: 'team.yaml' },
      'peer-lost': {
        within: (part) => inTheYard({ robots: { rover: { model: 'rover', do: part }, leader: { do: 'wait' } } }),
      },
      'listener 8883': { shows: "Mosquitto's settings" },
    },
    files: {
      'mother.yaml': BOARD,
      'scout.yaml': rigWith({ 'arduino-bridge': { port: '/dev/ttyACM0' }, ffmpeg: { source: '/dev/video0' } }),
    },
  },
  'docs/guide/testing.md': {
    blocks: {
      traceTree: { testedIn: 'docs/testing.test.ts' },
      generateTests: { testedIn: 'docs/testing.test.ts' },
      'courier leaves': { testedIn: 'docs/testing.test.ts' },
    },
    files: { 'navigate.xml': NAVIGATE },
  },
  'docs/guide/tutorial.md': {
    blocks: { libary: { testedIn: 'docs/tutorial.test.ts' }, 'go-to halted': { testedIn: 'docs/tutorial.test.ts' } },
  },
  'docs/guide/verify.md': {
    blocks: {
      'verify mother.yaml': { fails: 'mother.yaml' },
      'assumptions:': keysOf('dock'),
      'goals:': keysOf('dock'),
      '$ marsupial verify': { fails: 'verify' },
    },
    files: {
      'mother.yaml': read('missions/marsupial-team/examples/published-docking/mother.yaml'),
      'child.yaml': read('missions/marsupial-team/examples/published-docking/child.yaml'),
    },
  },
  'docs/guide/ward.md': { blocks: { 'name: ward': { flags: ['--set', 'porters=1', '--set', 'jobs=0'] } } },
  'docs/systems/contest.md': { blocks: { 'count-lines': ofContestRobot } },
  'docs/systems/marsupial-team.md': {
    blocks: {
      'U = ': { shows: 'formulas' },
      'not (mother.move-lift': { within: (rule) => ({ ...shipped('serve-bays'), invariants: { rule } }) },
      'lead: follower': {
        within([lead, follow]) {
          const { robots, ...mission } = shipped('follow');
          const [leader, follower] = [{ do: lead }, { do: follow }];
          return {
            ...mission,
            robots: { leader: { ...robots.leader, ...leader }, follower: { ...robots.follower, ...follower } },
          };
        },
      },
    },
  },
};

import { runText } from '../support/missions.ts';

const using = (files, node) => `version: 1\nuse: [${Object.keys(files)}]\ndo: ${node}\n`;
const runUsing = (files, node) => runText(using(files, node), files);

test('a TypeScript skill runs with no build step and nothing installed, and its outputs reach the blackboard', async () => {
  const files = {
    'skills.ts': `import { defineSkill, length, z } from 'marsupial-robotics';
import { of } from 'rxjs';
import { Factor } from './factor';
export const double = defineSkill({
  name: 'double', summary: '', inputs: { size: length }, outputs: { result: z.number() },
  run: ({ inputs }): unknown => of({ result: inputs.size * Factor.Two }),
});`,
  };
  const text = using(files, '[{ double: 35 cm, into: twice }, log: $twice]');
  const { notes } = await runText(text, { ...files, 'factor.ts': 'export enum Factor { Two = 2 }' });
  expect(notes).toEqual(['0.7']);
});

test.each([
  ['own.mjs', "import { defineNode } from 'marsupial-robotics';\nexport default"],
  ['own.js', "const { defineNode } = require('marsupial-robotics');\nmodule.exports.twice ="],
])('a decorator in %s becomes a key on any node', async (name, start) => {
  const node = `defineNode({ name: 'twice', summary: '', kind: 'decorator',
    tick(node) { node.child.tick(); node.child.reset(); return node.child.tick(); } });`;
  const { notes } = await runUsing({ [name]: `${start} ${node}` }, '{ log: hi, twice: true }');
  expect(notes).toEqual(['hi', 'hi']);
});

test("a user's skill hides a standard one of the same name", async () => {
  const skill = `import { defineSkill } from 'marsupial-robotics';
export const drive = defineSkill({ name: 'drive', summary: '', run: ({ log }) => log('mine') });`;
  expect((await runUsing({ 'drive.ts': skill }, 'drive')).notes).toEqual(['mine']);
});

test("a machine as Stately's editor exports it, in JSON, runs unchanged", async () => {
  const config = {
    context: {},
    id: 'Traffic light',
    initial: 'Red',
    states: {
      Red: { description: 'Wait', after: { 2000: { target: '#Traffic light.Green', actions: [], meta: {} } } },
      Green: {
        initial: 'Going on',
        states: {
          'Going on': {
            invoke: {
              id: 'Traffic light.Green:invocation[0]',
              src: 'wait',
              input: { for: '1 s' },
              onDone: [{ target: 'Gone' }],
            },
          },
          Gone: { type: 'final' },
        },
        onDone: { target: 'Off' },
      },
      Off: { type: 'final', tags: ['failure'] },
    },
  };
  const { transitions, status } = await runUsing(
    { 'light.json': JSON.stringify(config, null, 2) },
    '{ machine: Traffic light }',
  );
  expect(transitions.map(({ t, state }) => [t, state])).toEqual([
    [0, 'Red'],
    [2, 'Green.Going on'],
    [3, 'Green.Gone'],
    [3, 'Off'],
  ]);
  expect(status).toBe('failure');
});

test("a machine as Stately's editor exports it, in TypeScript, runs unchanged", async () => {
  const code = `import { setup } from "xstate";

export const machine = setup({
  types: { context: {} as {}, events: {} as { type: "toggle" } },
  guards: { isReady: function ({ context, event }) { return true; } },
  actions: { cheer: function ({ context, event }, params) {} },
}).createMachine({
  context: {},
  id: "toggle",
  initial: "Inactive",
  states: {
    Inactive: { after: { "500": { target: "Active", guard: { type: "isReady" }, actions: { type: "cheer" } } } },
    Active: { type: "final" },
  },
});`;
  const { status, seconds } = await runUsing({ 'toggle.ts': code }, '{ machine: toggle }');
  expect([status, seconds]).toEqual(['success', 0.5]);
});

test('machine files talk over the link, take guards from a module, and invoke a subtree', async () => {
  const { notes, status } = await runText(
    `version: 1
use: [ping.yaml, pong.yaml, guards.js]
subtrees: { cheer: { params: [who], log: Hello $who } }
robots:
  ping: { do: { machine: ping } }
  pong: { do: { machine: pong } }
`,
    {
      'ping.yaml': `id: ping
initial: waiting
states:
  waiting: { after: { 1 s: sent } }
  sent: { type: final, entry: { type: send, params: { to: pong, event: ball } } }
`,
      'pong.yaml': `id: pong
initial: waiting
states:
  waiting: { on: { ball: { target: cheering, guard: isFromPing } } }
  cheering: { invoke: { src: cheer, input: { who: ping }, onDone: done } }
  done: { type: final }
`,
      'guards.js': "export const guards = { isFromPing: ({ event }) => event.from === 'ping' };",
    },
  );
  expect([status, notes]).toEqual(['success', ['Hello ping']]);
});

test('a tree in XML is used by its ID, takes inputs, and has skills for leaves', async () => {
  const xml = `<root BTCPP_format="4"><BehaviorTree ID="Greet">
  <Sequence><Wait for="2 s"/><Log message="{name}"/></Sequence>
</BehaviorTree></root>`;
  const { notes, seconds } = await runUsing({ 'greet.xml': xml }, '{ tree: Greet, with: { name: Ada } }');
  expect([notes, seconds]).toEqual([['Ada'], 2]);
});

test('a YAML tree, and a subtree from the builder, are used by name', async () => {
  const built = `import { z } from 'marsupial-robotics';
import { defineSubtree, run } from 'marsupial-robotics/builder';
import { log } from 'marsupial-robotics/skills';
export const say = defineSubtree({ name: 'say', inputs: { text: z.string() }, do: ({ text }) => run(log, { message: text }) });`;
  const { notes } = await runUsing({ 'both.yaml': '- say: one\n- say: two\n', 'say.ts': built }, 'both');
  expect(notes).toEqual(['one', 'two']);
});

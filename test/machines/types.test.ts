import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, execute, folderWith } from '../support/project.ts';

const code = `import { defineSkill, fromTask, length, teamActions, z } from 'marsupial-robotics';
import { defineSubtree, succeed } from 'marsupial-robotics/builder';
import { dockingChild } from 'marsupial-robotics/machines';
import { goTo, request, wait } from 'marsupial-robotics/skills';
import { assign, enqueueActions, setup, spawnChild } from 'xstate';
import { callAt } from './machines.ts';

const weigh = defineSkill({ name: 'weigh', summary: '', outputs: { load: z.number() }, run: () => ({ load: 1 }) });
const hop = defineSubtree({ name: 'hop', inputs: { far: length }, do: () => succeed() });
const { createStateConfig: state } = setup({
  types: { context: {} as { load: number; name: string } },
  actors: {
    goTo: fromTask(goTo), request: fromTask(request), wait: fromTask(wait), weigh: fromTask(weigh), hop: fromTask(hop),
    callAt: fromTask(callAt), dock: fromTask(dockingChild), named: fromTask<{ n: number }, { m: number }>('named'),
  },
  actions: teamActions<{ type: 'at'; x: number } | { type: 'help' }, { type: 'bay'; data: number }>(),
});
state({ invoke: { src: 'goTo', input: { to: 'gate' } } });
state({ invoke: { src: 'goTo', input: { to: { x: '1 m', y: 2 } } } });
state({ invoke: { src: 'goTo', input: { to: true } } }); // wrong
state({ invoke: { src: 'goTo', input: { ot: 'gate' } } }); // wrong
state({ invoke: { src: 'goTo', input: ({ context }) => ({ to: context.load > 1 }) } }); // wrong
state({ invoke: { src: 'goTo' } }); // wrong
state({ invoke: { src: 'goto', input: { to: 'gate' } } }); // wrong
state({ invoke: [{ src: 'wait' }, { src: 'weigh' }, { src: 'request', input: { to: 'a', event: 'b' } }] });
state({ invoke: { src: 'hop', input: { far: '1 m' } } });
state({ invoke: { src: 'hop', input: {} } }); // wrong
state({ invoke: { src: 'callAt', input: { place: 'door', flashes: 2 } } });
state({ invoke: { src: 'callAt', input: { place: 'door', flashes: 'two' } } }); // wrong
state({ invoke: { src: 'dock', input: { mother: [] } } }); // wrong
state({ invoke: { src: 'named', input: { m: 'one' } } }); // wrong
state({ invoke: { src: 'weigh', onDone: { actions: assign({ load: ({ event }) => event.output.load }) } } });
state({ invoke: { src: 'weigh', onDone: { actions: assign({ name: ({ event }) => event.output.load }) } } }); // wrong
state({ invoke: { src: 'weigh', onDone: { guard: ({ event }) => event.output.mass > 1 } } }); // wrong
state({ entry: spawnChild('goTo', { input: { to: 'gate' } }) });
state({ entry: spawnChild('goTo', { input: { to: true } }) }); // wrong
state({ entry: assign(({ spawn }) => (spawn('goTo', { input: { to: true } }), {})) }); // wrong
state({ entry: { type: 'send', params: { to: 'desk', event: 'at', data: { x: 1 }, confirmed: true } } });
state({ entry: { type: 'send', params: ({ context }) => ({ to: context.name, event: 'help' }) } });
state({ entry: { type: 'send', params: { to: 'desk', event: 'at', data: { x: 'one' } } } }); // wrong
state({ entry: { type: 'send', params: { to: 'desk', event: 'at' } } }); // wrong
state({ entry: { type: 'send', params: { to: 'desk', event: 'hlep' } } }); // wrong
state({ entry: { type: 'send', params: { event: 'help' } } }); // wrong
state({ entry: enqueueActions(({ enqueue }) => enqueue({ type: 'send', params: { to: 'desk', event: 'at' } })) }); // wrong
state({ entry: { type: 'reply', params: { event: 'bay', data: 2 } } });
state({ entry: { type: 'reply', params: { event: 'bay', data: 'two' } } }); // wrong
setup({ actions: teamActions() }).createMachine({ entry: { type: 'send', params: { to: 'a', event: 'b', data: 1 } } });
`;

test("the template compiles, and a wrong input, a wrong use of an output or a wrong send doesn't", async () => {
  const folder = folderWith({ 'typed.ts': code, 'package.json': '{ "type": "module" }', 'node_modules/.keep': '' });
  cpSync(join(checkout, 'template'), folder, { recursive: true });
  symlinkSync(checkout, join(folder, 'node_modules/marsupial-robotics'));
  for (const name of ['xstate', '@jest'])
    symlinkSync(join(checkout, 'node_modules', name), join(folder, 'node_modules', name));

  const { stdout } = await execute(join(checkout, 'node_modules/.bin/tsc'), [], folder);

  const refused = new Set([...stdout.matchAll(/^(\S+)\((\d+),/gm)].map(([, file, line]) => `${file}:${line}`));
  expect([...refused]).toEqual(
    code.split('\n').flatMap((line, index) => (line.endsWith('// wrong') ? [`typed.ts:${index + 1}`] : [])),
  );
});

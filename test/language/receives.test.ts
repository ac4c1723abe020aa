import { problemsOf } from '../support/missions.ts';

const FILES = {
  'shout.js': `import { defineSkill } from 'marsupial-robotics';
    export const shout = defineSkill({ name: 'shout', summary: '', run: ({ link }) => link.send('b', 'hey') });`,
  'door.yaml': 'id: door\ninitial: shut\nstates: { shut: { on: { redy: open } }, open: { type: final } }',
};
const send = (event, to = 'b') => `{ send: ${event}, to: ${to} }`;
const check = (a, b, more = '') =>
  problemsOf(`version: 1\nrobots:\n  a: { do: [${a}] }\n  b: { do: [${b}] }\n  c: {}\n${more}`, FILES);

test.each([
  [send('ready'), 'receive: redy', '', /4:\d+ error: Nobody sends "redy" to b. Did you mean "ready"\?/],
  [send('ready'), 'receive: ready, receive: Ready', '', /error: .*Did you mean "ready"/],
  [send('door-closed'), 'receive: door-closed, receive: door-clsoed', '', /error: .*Did you mean "door-closed"/],
  [`${send('ready')}, { receive: name, into: it }, ${send('$it')}`, 'receive: redy', '', /error: .*mean "ready"/],
  [send('go'), 'receive: og', '', /error: .*Did you mean "go"/],
  [send('ready'), '{ receive: done, from: a }', '', /error: a never sends "done" to b. Send it, or correct "from"/],
  [send('ready', 'c'), '{ receive: ready, from: a }', '', /error: a never sends "ready" to b/],
  [send('ready'), '{ receive: ready, from: b }', '', /error: b never sends "ready" to b. Did you mean "from: a"/],
  [`shout, ${send('ready')}`, '{ receive: redy, from: a }', 'use: shout.js', /error: a never .*mean "ready"/],
  [`shout, ${send('hay')}`, 'receive: hey', 'use: shout.js', /warning: Nobody sends "hey"/],
  [send('ready'), 'door', 'use: door.yaml', /error: door has a transition for "redy", .* Did you mean "ready"/],
])('check reports [%s] with [%s]', async (a, b, more, problem) => {
  const team = `version: 1\nrobots:\n  a: { do: [${a}] }\n  b: { do: [${b}] }\n  c: { do: succeed }\n${more}`;
  expect(await problemsOf(team, FILES)).toEqual([expect.stringMatching(problem)]);
});

test.each([
  ['the operator', send('ready'), 'receive: ready, receive: start', ''],
  ['the operator, by name', send('ready'), '{ receive: redy, from: operator }', ''],
  [
    'the operator, beside short or numbered namesakes',
    `${send('step')}, ${send('station-1')}`,
    'receive: step, receive: stop, receive: station-1, receive: station-2',
    '',
  ],
  ['a skill that does not declare it', 'shout', '{ receive: hey, from: a }', 'use: shout.js'],
  ['a robot that another file runs', 'succeed', '{ receive: hey, from: c }', ''],
  ['an outside peer', send('ready'), '{ receive: redy, from: desk }', 'team: { outside: [desk] }'],
  ['the link', 'succeed', '{ receive: peer-lost, from: a }', ''],
  ['a name that is worked out', '{ receive: name, into: it }, { send: $it, to: b }', '{ receive: hey, from: a }', ''],
])('check lets pass what may come from %s', async (_, a, b, more) => {
  expect(await check(a, b, more)).toEqual([]);
});

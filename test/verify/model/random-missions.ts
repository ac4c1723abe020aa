// Random missions as plain data, which fast-check can shrink and a failing test can print.
import fc from 'fast-check';
import { NEVER } from 'rxjs';
import { assign } from 'xstate';
import { defineMachine, defineSkill } from '../../../index.ts';

const ROBOTS = ['a', 'b', 'c'];
const NESTING = [
  'sequence',
  'fallback',
  'reactive-sequence',
  'reactive-fallback',
  'race',
  'parallel',
  'then',
  'else',
  'do',
  'finally',
];
const one = fc.constantFrom;

/** Each does at random all that its declaration allows. */
const SKILLS = [
  defineSkill({
    name: 'chore',
    summary: 'Declares nothing.',
    run({ random, clock }) {
      const draw = random.uniform();
      if (draw < 0.2) throw new Error('it has jammed');
      return draw < 0.5 ? undefined : clock.sleep(draw * 3);
    },
  }),
  defineSkill({
    name: 'errand',
    summary: 'Takes time, and winds down.',
    async run({ random, clock }) {
      await clock.sleep(random.uniform(0, 3));
      if (random.uniform() < 0.3) throw new Error('it has got lost');
    },
    windDown: { within: 2, run: ({ clock }) => clock.sleep(0.7) },
  }),
  defineSkill({ name: 'hover', summary: 'Goes on for ever.', ends: 'never', canFail: false, run: () => NEVER }),
];

const seconds = one(1, 2, 5);
const event = one('x', 'y');
const payload = one(1, 2);

function machines(peer) {
  const send = fc.record({ to: peer, event, data: payload, confirmed: fc.boolean() });
  const actions = fc.array(fc.oneof(fc.record({ type: one('send'), params: send }), one('keep')), { maxLength: 1 });
  const way = fc.record({ target: one('won', 'second', 'won', 'first', 'lost'), actions });
  const guarded = fc.record({ target: one('won', 'second'), guard: one('hasTwo') });
  const state = fc.record(
    {
      on: fc.record({ x: way, y: fc.oneof(way, guarded) }, { requiredKeys: [] }),
      after: fc.oneof(fc.record({ 1000: way }), fc.record({ 3000: way })),
      invoke: fc.record({
        src: one('errand', 'chore'),
        onDone: fc.record({ target: one('won'), actions }),
        onError: one('lost'),
      }),
    },
    { requiredKeys: [] },
  );
  return fc.record({ states: fc.record({ first: state, second: state }) });
}

function trees(own, team) {
  const peer = one(...team.filter((name) => name !== own));
  const talk = fc.oneof(
    fc.record({ send: event, to: peer, data: payload }),
    fc.record({ send: event, to: peer, data: payload, confirmed: one(true) }),
    fc.record({ receive: event, into: one('got') }),
    fc.record({ receive: event, into: one('got'), timeout: seconds, force: one('success') }),
    fc.record({ request: one('ask'), to: peer, within: seconds, force: one('success') }),
    one({ do: [{ receive: 'ask' }, { reply: 'ask' }], timeout: 5, force: 'success' }),
    fc.record({ meet: one('gate'), among: fc.tuple(peer) }),
  );
  const work = fc.oneof(
    fc.record({ wait: seconds }),
    one({ log: 'hello' }, { skill: 'chore' }, { skill: 'errand' }, { skill: 'hover' }, { condition: 'got == 1' }),
    fc.record({ set: fc.record({ got: payload }) }),
  );
  return fc.letrec((tie) => {
    const some = fc.array(tie('node'), { minLength: 2, maxLength: 3 });
    const two = fc.tuple(tie('node'), tie('node'));
    const inner = fc.oneof(
      fc.record({ sequence: some }),
      ...['fallback', 'race', 'parallel'].map((control) => fc.record({ [control]: two })),
      fc.record({ 'reactive-sequence': fc.tuple(one({ condition: 'got != 2' }), tie('node')) }),
      fc.record({ 'reactive-fallback': fc.tuple(one({ condition: 'got == 1' }), tie('node')) }),
      fc.record({ if: one('got == 1'), then: tie('node'), else: tie('node') }),
      fc.record({ do: fc.tuple(tie('node')), timeout: seconds }),
      fc.record({ do: fc.tuple(tie('node')), repeat: one(2) }),
      fc.record({ do: fc.tuple(tie('node')), retry: one(2) }),
      fc.record({
        do: fc.tuple(tie('node')),
        finally: fc.oneof(fc.record({ wait: seconds }), fc.record({ send: event, to: peer, data: payload })),
      }),
    );
    const leaf = fc.oneof({ arbitrary: talk, weight: 4 }, { arbitrary: work, weight: 3 }, machines(peer));
    return { node: fc.oneof({ maxDepth: 2, depthIdentifier: own, withCrossShrink: true }, leaf, inner) };
  }).node;
}

const links = fc.record({
  delay: one(0, 0.2),
  jitter: one(0, 1.5),
  loss: one(0, 0.3),
  duplication: one(0, 0, 0, 0.3),
});

const stepsOf = (own, team) => fc.array(trees(own, team), { minLength: 1, maxLength: 4 - team.length });
const robotsOf = (team) => fc.record(Object.fromEntries(team.map((own) => [own, stepsOf(own, team)])));
/** Two like robots, which talk only to the third. */
const twins = fc
  .tuple(stepsOf('a', ['a', 'b']), trees('b', ['a', 'b']))
  .map(([a, twin]) => ({ a, b: [twin], c: [twin] }));

/** Any team at all. Its claims name places by their numbers, so that they survive shrinking. */
export const anyTeams = fc.record({
  robots: fc.oneof({ arbitrary: robotsOf(['a', 'b']), weight: 4 }, robotsOf(ROBOTS), twins),
  link: links,
  picks: fc.tuple(fc.nat(20), fc.nat(20)),
});

/** The mission of a team, in which every node has a name, and what a condition can read of each robot. */
export function missionOf({ robots }) {
  const use = [...SKILLS];
  const places = Object.fromEntries(Object.keys(robots).map((robot) => [robot, []]));
  const values = Object.keys(robots).map((robot) => `${robot}.got`);
  const named = (node, robot) => {
    if (Array.isArray(node)) return node.map((child) => named(child, robot));
    const name = node.name ?? `n${places[robot].length}`;
    places[robot].push(`${robot}.${name}`);
    if (node.states) {
      const machine = machineOf(`m${use.length}`, node.states);
      use.push(machine);
      places[robot].push(...Object.keys(machine.config.states).map((state) => `${robot}.${state}`));
      values.push(`${robot}.${machine.name}.kept`);
      return { name, machine: machine.name };
    }
    if (node.skill) places[robot].push(`${robot}.${node.skill}`);
    const keys = NESTING.filter((key) => node[key]);
    return { ...node, name, ...Object.fromEntries(keys.map((key) => [key, named(node[key], robot)])) };
  };
  const entries = Object.entries(robots).map(([robot, steps]) => [
    robot,
    { do: [{ set: { got: 0 } }, ...named(steps, robot)] },
  ]);
  return {
    data: { use, period: 1, timeout: 120, robots: Object.fromEntries(entries) },
    places,
    values,
  };
}

const machineOf = (id, states) =>
  defineMachine({
    config: {
      id,
      context: { kept: 0 },
      initial: 'first',
      states: {
        ...structuredClone(states),
        won: { type: 'final' },
        ...(JSON.stringify(states).includes('lost') && { lost: { type: 'final', tags: ['failure'] } }),
      },
    },
    guards: { hasTwo: ({ event }) => event.data === 2 },
    actions: { keep: assign({ kept: ({ event }) => (event.data === 2 ? 2 : 1) }) },
  });

/** How the robot that has the token hands it on, and how the next one takes it. */
const HANDOVERS = {
  confirmed: (event, _, to) => [
    [{ send: event, to, data: 2, confirmed: true }],
    [{ receive: event, into: 'got' }, { 'wait-until': 'got == 2' }],
  ],
  resent: (event, from, to) => [
    [{ race: [{ do: [{ send: event, to }, { wait: 1 }], repeat: 'forever' }, { receive: `has-${event}` }] }],
    [{ receive: event }, { send: `has-${event}`, to: from, confirmed: true }],
  ],
  meeting: (event, from, to) => [[{ meet: event, among: [to] }], [{ meet: event, among: [from] }]],
  request: (event, _, to) => [
    [
      { request: `may-${event}`, to, within: 5, force: 'success' },
      { send: event, to, confirmed: true },
    ],
    [
      {
        race: [
          { do: [{ receive: `may-${event}` }, { reply: `may-${event}` }, { skill: 'hover' }] },
          { receive: event },
        ],
      },
    ],
  ],
  machine(event, _, to) {
    const actions = { type: 'send', params: { to, event, confirmed: true } };
    const states = { first: { after: { 1000: 'second' } }, second: { after: { 500: { target: 'won', actions } } } };
    return [[{ states }], [{ receive: event }]];
  },
};

const WORK = [
  { wait: 1 },
  { wait: 1, timeout: 5 },
  { sequence: [{ log: 'hello' }, { wait: 2 }] },
  { race: [{ wait: 1 }, { sequence: [{ wait: 2 }, { fail: 'late' }] }] },
  { parallel: [{ wait: 1 }, { skill: 'chore', force: 'success' }] },
  { sequence: [{ wait: 1 }, { fallback: [{ skill: 'errand' }, { log: 'lost' }] }] },
];

/** Teams that are right by construction: a token goes round, and only the robot that has it is `inside`. */
export const rightTeams = fc
  .record({
    hops: fc.array(fc.record({ by: one(...Object.keys(HANDOVERS)), skips: fc.boolean(), work: one(...WORK) }), {
      minLength: 1,
      maxLength: 4,
    }),
    link: links,
  })
  .map(({ hops, link }) => {
    const robots = { a: [{ wait: 1, name: 'opening' }] };
    let holder = 'a';
    for (const [index, { by, skips, work }] of hops.entries()) {
      const next = ROBOTS[(ROBOTS.indexOf(holder) + (skips ? 2 : 1)) % ROBOTS.length];
      const [giving, taking] = HANDOVERS[by](`token-${index}`, holder, next);
      robots[holder].push(...giving);
      robots[next] = [...(robots[next] ?? []), ...taking, { sequence: [work], name: `inside-${index}` }];
      holder = next;
    }
    const turns = Object.entries(robots).flatMap(([robot, steps]) =>
      steps.flatMap(({ name }) =>
        name ? [[name === 'opening' ? -1 : Number(name.slice(-1)), `${robot}['${name}']`]] : [],
      ),
    );
    return { robots, link, turns: turns.sort(([a], [b]) => a - b).map(([, place]) => place) };
  });

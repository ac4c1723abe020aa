// Each team as a mission, and the model in this folder that says the same in Promela.
import { fileURLToPath } from 'node:url';

const use = fileURLToPath(new URL('keeper.js', import.meta.url));
const names = (count) => Array.from({ length: count }, (_, index) => `r${index}`);
const each = (robots, tree) => Object.fromEntries(robots.map((name, index) => [name, { do: tree(index) }]));
const tell = (to, event) => ({ send: event, to, confirmed: true });
const take = (hub) => [tell(hub, 'want'), { receive: 'grant', from: hub }];
const INSIDE = { wait: '2 s', name: 'inside' };

const oneInside = (robots) => ({
  'one inside': robots
    .flatMap((one, index) => robots.slice(0, index).map((other) => `not (${one}.inside and ${other}.inside)`))
    .join(' and '),
});

const greeting = (link) => ({
  model: 'greeting',
  defines: link === 'lossy' ? ['LOSSY'] : [],
  link,
  mission: {
    robots: {
      a: { do: [{ send: 'hello', to: 'b' }, { receive: 'welcome' }] },
      b: { do: [{ receive: 'hello' }, tell('a', 'welcome')] },
    },
  },
});

function resending() {
  const { robots } = greeting('lossy').mission;
  const again = { do: [{ send: 'hello', to: 'b' }, { wait: '1 s' }], repeat: 'forever' };
  const a = { do: { race: [again, { receive: 'welcome' }] } };
  return { model: 'greeting', defines: ['LOSSY', 'RESEND'], mission: { robots: { ...robots, a } } };
}

const lock = (count, keeper) => ({
  model: 'lock',
  defines: [`N=${count}`, keeper.toUpperCase()],
  mission: {
    use,
    robots: {
      hub: { do: { race: [keeper, { receive: 'leave', repeat: count }] } },
      ...each(names(count), () => [...take('hub'), INSIDE, tell('hub', 'leave')]),
    },
    invariants: oneInside(names(count)),
  },
});

const endlessLock = (count, keeper) => ({
  model: 'lock',
  defines: [`N=${count}`, keeper.toUpperCase(), 'ENDLESS'],
  hasRule: true,
  mission: {
    use,
    robots: {
      hub: { do: keeper },
      ...each(names(count), () => ({
        do: [{ wait: '1 s' }, { sequence: take('hub'), name: 'asking' }, INSIDE, tell('hub', 'leave')],
        repeat: 'forever',
      })),
    },
    home: 'hub.free',
    rules: { 'who asks gets in': { whenever: 'r0.asking', eventually: 'r0.inside' } },
  },
});

function twoLocks(isCrossed) {
  const hub = { do: { race: ['fair', { receive: 'leave', repeat: 2 }] } };
  const pass = (first, second) => [
    ...take(first),
    ...take(second),
    INSIDE,
    tell(second, 'leave'),
    tell(first, 'leave'),
  ];
  const robots = each(names(2), (index) => (isCrossed && index > 0 ? pass('lift', 'door') : pass('door', 'lift')));
  return {
    model: 'two-locks',
    defines: isCrossed ? ['CROSSED'] : [],
    mission: { use, robots: { door: hub, lift: hub, ...robots } },
  };
}

function ring(count) {
  const robots = names(count);
  const chores = { wait: '1 s', repeat: 3 };
  const turn = (index) => [INSIDE, tell(robots[(index + 1) % count], 'token')];
  const wait = { receive: 'token' };
  const tree = (index) =>
    index === 0 ? [chores, ...turn(index), chores, wait] : [chores, wait, ...turn(index), chores];
  return {
    model: 'ring',
    defines: [`N=${count}`],
    mission: { robots: each(robots, tree), invariants: oneInside(robots) },
  };
}

/** Each with the verdict that it was written to have. */
export const TEAMS = [
  ['A greeting on a reliable link', 'ok', greeting('reliable')],
  ['The same on a lossy link', 'stuck', greeting('lossy')],
  ['The same, sent until it is answered', 'ok', resending()],
  ['Two locks, taken in one order', 'ok', twoLocks(false)],
  ['Two locks, taken crosswise', 'stuck', twoLocks(true)],
  ['A lock whose lease runs out', 'invariant', lock(3, 'leasing')],
  ['A lock for 3 robots', 'ok', lock(3, 'fair')],
  ['A lock for 7 robots', 'ok', lock(7, 'fair')],
  ['A token ring of 8 robots with chores', 'ok', ring(8)],
  ['An endless lock for 3, first come first served', 'ok', endlessLock(3, 'fair')],
  ['The same, last come first served', 'rule', endlessLock(3, 'unfair')],
];

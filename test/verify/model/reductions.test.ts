import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createRandom } from '../../../core/kernel/random.ts';
import { loadTeam } from '../../../verify/model/load-team.ts';
import { replayIn } from '../../../verify/model/replay-trace.ts';
import { searchTeam, verdictOf } from '../../../verify/model/verify-team.ts';
import { checkout, folderWith } from '../../support/project.ts';

/** Searches with and without reductions, which must agree, and replays what the reduced search finds. */
async function bothWays(text, others = {}, link = 'lossy') {
  const team = await loadTeam(
    join(folderWith({ 'mission.yaml': `version: 1\n${text}`, ...others }), 'mission.yaml'),
    {},
  );
  const search = searchTeam(team, { link, reduce: true });
  const [reduced, plain] = [search, searchTeam(team, { link, reduce: false })].map((each) => verdictOf(team, each));
  const gist = ({ complete, findings }) => [
    text,
    complete,
    [
      ...new Set(
        findings.map(({ kind, message }) => (kind === 'stuck' ? kind : message.split(' when ')[0].split(' once ')[0])),
      ),
    ].sort(),
  ];
  expect(gist(reduced)).toEqual(gist(plain));
  for (const finding of reduced.findings.filter(({ kind }) => kind !== 'unreachable'))
    expect((await replayIn(team, search, finding)).fault).toBe(finding.message);
  return { ...reduced, like: search.reductions.like, saving: plain.states / reduced.states };
}

function randomMission(seed) {
  const random = createRandom(seed);
  const below = (count) => Math.floor(random.uniform(0, count));
  const pick = (items) => items[below(items.length)];
  const leaf = (peer) =>
    pick([
      { wait: 1 + below(3) },
      { wait: 2 },
      { receive: 'knock' },
      { send: 'x', to: peer, confirmed: below(2) === 0 },
      { receive: 'x', timeout: 2 },
      { receive: 'x' },
    ]);
  const tree = (peer, depth) => {
    if (depth === 0) return leaf(peer);
    const [a, b] = [tree(peer, depth - 1), tree(peer, below(depth))];
    return pick([
      [a, b],
      [a, b],
      { fallback: [a, b] },
      { race: [a, b] },
      { do: a, finally: b },
      { do: [a, b], timeout: 4 },
    ]);
  };
  const robot = (peer, depth) => ({ do: [tree(peer, depth), { wait: 1, name: 'inside' }, { send: 'x', to: peer }] });
  const worker = robot('hub', 1);
  const robots =
    seed % 3 === 0
      ? { hub: { do: { receive: 'x', repeat: 1 + below(3) } }, a: worker, b: worker, c: worker }
      : { a: robot('b', 2), b: robot('a', 1) };
  if (seed % 4 === 1)
    robots.idler = { do: { do: [{ wait: 1 }, { wait: 2 }], repeat: 'forever', ...(seed % 8 === 1 && { timeout: 9 }) } };
  const claims = pick([
    {},
    { invariants: { apart: 'not (a.inside and b.inside)' } },
    { goals: { wins: {} } },
    { goals: { meet: { reach: 'a.inside and b.inside' } } },
    { home: 'a.inside' },
  ]);
  return Object.entries({ robots, ...claims })
    .map(([key, value]) => `${key}: ${JSON.stringify(value)}`)
    .join('\n');
}

test('on random missions, a reduced search finds what a plain one does', async () => {
  const tally = { ok: 0, found: 0, smaller: 0, symmetric: 0 };
  for (let seed = 1; seed <= 30; seed++) {
    const { ok, saving, like } = await bothWays(randomMission(seed), {}, seed % 2 ? 'reliable' : 'lossy');
    tally[ok ? 'ok' : 'found'] += 1;
    if (saving > 1) tally.smaller += 1;
    if (like) tally.symmetric += 1;
  }
  expect(Math.min(...Object.values(tally))).toBeGreaterThanOrEqual(2);
});

describe('robots that share a lock', () => {
  const keeper = readFileSync(join(checkout, 'test/fixtures/verify/keeper.ts'), 'utf8');
  const sharing = (source, invariant = 'not (r1.in-door and r3.in-door)') =>
    bothWays(
      `use: keeper.ts
subtrees:
  pass: [{ send: want-door, to: hub }, receive: grant-door, { wait: 2 s, name: in-door }, { send: free-door, to: hub }, { send: done, to: hub }]
robots: { hub: { do: { race: [door-keeper, { receive: done, repeat: 3 }] } }, r1: { do: pass }, r2: { do: pass }, r3: { do: pass } }
invariants: { one in the door: ${invariant} }`,
      { 'keeper.ts': source },
      'reliable',
    );

  test("take each other's places, and the report says so", async () => {
    const { ok, saving, assumptions } = await sharing(keeper);
    expect([ok, saving > 4, assumptions[0]]).toEqual([true, true, expect.stringMatching(/^r1, r2 and r3 can take/)]);
  });

  test('do not, if the lock favours one of them', async () => {
    const biased = keeper.replace(
      'event.from === context.holder,',
      "event.from === context.holder && !(event.from === 'r3' && context.waiting.length === 2),",
    );
    expect(await sharing(biased)).toMatchObject({
      like: undefined,
      findings: expect.arrayContaining([expect.objectContaining({ kind: 'stuck' })]),
    });
  });

  test('do not, if an invariant breaks only for some of them', async () => {
    expect(
      (await sharing(keeper, "not (r3.in-door and r1.wait) and not (hub.holder == 'r3' and count(hub.waiting) == 2)"))
        .ok,
    ).toBe(false);
  });
});

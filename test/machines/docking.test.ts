import fc from 'fast-check';
import { type Fate, ON_TIME, rehearse } from './docking-stand-ins.ts';

const EVENTS = ['ready', 'sighted', 'lined-up', 'holding', 'aboard', 'enter', 'stowed', 'parked'];
const DOCKED = { mother: 'success', scout: 'success', hazards: [] };
const GAVE_UP = expect.stringContaining('ran out of patience');

/** Gives the first messages of each event these fates, and delivers the rest. */
function scripted(fates: Record<string, readonly (readonly number[])[]>): Fate {
  const counts = new Map<string, number>();
  return ({ event }) => {
    const count = counts.get(event) ?? 0;
    counts.set(event, count + 1);
    return fates[event]?.[count] ?? ON_TIME;
  };
}

const losing = (event: string, count: number): Fate => scripted({ [event]: Array(count).fill([]) });

/** Loses everything for `seconds`, from the first message of `event` on. */
function blackout(event: string, seconds: number): Fate {
  let from: number | undefined;
  return (message, now) => {
    if (message.event === event) from ??= now;
    return from !== undefined && now < from + seconds ? [] : ON_TIME;
  };
}

test('undisturbed, both robots go through the published states in order', async () => {
  const team = rehearse();
  expect(await team.finish()).toEqual(DOCKED);
  expect(team.phases('scout')).toEqual(['linking', 'approaching', 'matching', 'directed', 'docked']);
  expect(team.phases('mother')).toEqual(['linking', 'aligning', 'directing', 'docked']);
});

describe('the first hole', () => {
  test('a mother whose marker faces away from a dragged child goes back to linking', async () => {
    const team = rehearse();
    team.clock.after(1.5, () => Object.assign(team.scene, { askew: 170 }));
    expect(await team.finish()).toEqual(DOCKED);
    expect(team.phases('mother')).toEqual(['linking', 'aligning', 'linking', 'aligning', 'directing', 'docked']);
    expect(team.phases('scout').slice(0, 4)).toEqual(['linking', 'approaching', 'linking', 'approaching']);
  });

  test('she stays in aligning through a few lost sightings', async () => {
    const team = rehearse(scripted({ sighted: [ON_TIME, ...Array(10).fill([])] }));
    expect(await team.finish()).toEqual(DOCKED);
    expect(team.phases('mother')).toEqual(['linking', 'aligning', 'directing', 'docked']);
  });
});

describe('the second hole', () => {
  test('a child whose C3 never reaches the mother never drives in', async () => {
    const team = rehearse(losing('lined-up', 1e4));
    expect(await team.finish()).toEqual({ mother: GAVE_UP, scout: GAVE_UP, hazards: [] });
    expect(team.scene.child).toBe('outside');
  });

  test('she stands while the link is silent, so the child stays lined up', async () => {
    const team = rehearse(blackout('lined-up', 3));
    expect(await team.finish()).toEqual(DOCKED);
    expect(team.states.mother).toContain('aligning.waiting');
    expect(team.phases('mother')).toEqual(['linking', 'aligning', 'directing', 'docked']);
  });

  test('a child that finds her moved when she has confirmed lines up alone', async () => {
    let nudged = false;
    const team = rehearse(({ event }) => {
      if (event === 'holding' && !nudged) {
        nudged = true;
        team.scene.askew += 3;
        return [0];
      }
      return ON_TIME;
    });
    expect(await team.finish()).toEqual(DOCKED);
    expect(team.phases('scout').slice(2)).toEqual(['matching', 'directed', 'matching', 'directed', 'docked']);
    expect(team.phases('mother')).toEqual(['linking', 'aligning', 'directing', 'docked']);
  });

  test('a child that is carried off as she confirms goes back to linking', async () => {
    const team = rehearse(({ event }) => {
      if (event !== 'holding') return ON_TIME;
      team.scene.askew = 170;
      return [0];
    });
    expect(await team.finish()).toEqual({ mother: GAVE_UP, scout: GAVE_UP, hazards: [] });
    expect(team.phases('scout').slice(3)).toEqual(['directed', 'linking', 'abandoned']);
  });
});

describe.each(EVENTS)('the message %s', (event) => {
  test.each([1, 20])('may be lost %i times', async (count) => {
    expect(await rehearse(losing(event, count), 300).finish()).toEqual(DOCKED);
  });

  test('may come again at any later time', async () => {
    const echoes = Array.from({ length: 60 }, (_, index) => 0.03 + index / 4);
    expect(await rehearse(scripted({ [event]: [echoes] })).finish()).toEqual(DOCKED);
  });

  test('may be the last before the link dies, and both still end safely', async () => {
    const heard = event === 'parked' ? 'success' : GAVE_UP;
    const knows = event === 'stowed' ? 'success' : heard;
    expect(await rehearse(blackout(event, 1e4)).finish()).toEqual({ mother: knows, scout: heard, hazards: [] });
  });
});

test('the child takes no step toward the back wall while the link is dead, and goes on when it is back', async () => {
  const team = rehearse(blackout('may-step', 20), 300);
  await team.clock.run(25);
  expect([team.states.scout?.at(-1), team.scene.depth]).toEqual([
    'directed.entering.stopped',
    expect.closeTo(0.076, 6),
  ]);
  expect(await team.finish()).toEqual(DOCKED);
});

test.each(['mother', 'scout'])('they dock safely, whenever the %s is restarted', async (robot) => {
  const interrupted = new Set<string | undefined>();
  for (let time = 0.1; time < 15; time += 0.53) {
    const team = rehearse();
    team.clock.after(time, () => {
      interrupted.add(team.states.scout?.at(-1));
      team.restart(robot, time % 2);
    });
    expect([time, await team.finish()]).toEqual([time, DOCKED]);
  }
  const blind = ['boarding', 'riding', 'entering.reckoning', 'entering.stepping'].map((state) => `directed.${state}`);
  expect([...interrupted]).toEqual(expect.arrayContaining(blind));
});

test('a mother whose bay is taken lets no child in', async () => {
  const team = rehearse();
  team.scene.bayTaken = true;
  expect(await team.finish()).toEqual({ mother: expect.not.stringMatching('success'), scout: GAVE_UP, hazards: [] });
  expect(team.states.mother?.at(-1)).toBe('directing.inspecting');
  expect(team.scene.child).toBe('outside');
});

test('a child that says it is aboard is not lifted unless the switch agrees', async () => {
  const team = rehearse(({ event }) => {
    if (event === 'aboard') team.scene.child = 'moving';
    return ON_TIME;
  });
  expect(await team.finish()).toMatchObject({ scout: GAVE_UP, hazards: [] });
  expect(team.states.mother?.at(-1)).toBe('directing.checking');
});

test('messages from a third robot change nothing', async () => {
  const team = rehearse(({ from }) => (from === 'stranger' ? [0.5, 2, 4, 6, 8] : []));
  for (const event of EVENTS) for (const to of ['mother', 'scout']) team.link.send({ from: 'stranger', to, event });
  await team.clock.run(10);
  expect(team.phases('mother')).toEqual(['linking']);
  expect(team.phases('scout')).not.toContain('directed');
});

describe('over a link that loses, repeats and reorders at random', () => {
  const fates = (longest: number) => {
    const copies = fc.array(fc.double({ min: 0, max: longest, noNaN: true }), { maxLength: 3 });
    const run = fc.tuple(copies, fc.integer({ min: 1, max: 20 })).map(([fate, count]) => Array(count).fill(fate));
    const stream = fc.array(run, { maxLength: 4 }).map((runs) => runs.flat());
    return fc.record(Object.fromEntries(EVENTS.map((event) => [event, stream])));
  };

  test('both dock, safely', () =>
    fc.assert(
      fc.asyncProperty(fates(0.5), async (drawn) => {
        expect(await rehearse(scripted(drawn), 300).finish()).toEqual(DOCKED);
      }),
      { numRuns: 40 },
    ));

  test('both end safely though messages come half a minute late and the child is dragged', () =>
    fc.assert(
      fc.asyncProperty(fates(30), fc.nat(100), fc.integer({ min: -180, max: 180 }), async (drawn, tenths, askew) => {
        const { clock, scene, finish } = rehearse(scripted(drawn));
        clock.after(tenths / 10, () => scene.child === 'outside' && Object.assign(scene, { askew }));
        expect(await finish()).toEqual({ mother: expect.any(String), scout: expect.any(String), hazards: [] });
      }),
      { numRuns: 20 },
    ));
});

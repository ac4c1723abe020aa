import fc from 'fast-check';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { missionFrom } from '../support/checkpoints.ts';
import { Processes } from '../support/processes.ts';

const WORKERS = ['a', 'b', 'c'];
const IDS = ['1', '2', '3', '4', '5', '6'];
const dose = defineSkill({ name: 'dose', summary: '', atMostOnce: true, run: ({ log }) => log('dosed') });

const missionWith = (queue) => {
  const work = [{ log: 'began $task.name' }, { wait: 0.2 }, 'dose', { wait: 0.2 }];
  const worker = { do: { scheduler: { travel: { wait: 0.5 }, actions: { work }, jobs: { from: 'desk' } } } };
  const desk = { do: { 'team-queue': { types: { work: {} }, ...queue } } };
  return missionFrom({
    ...{ use: [dose], places: { bay: { x: 0, y: 0 } }, team: { lostAfter: 1, flushWithin: 10, outside: ['peer'] } },
    robots: { desk, ...Object.fromEntries(WORKERS.map((name) => [name, worker])) },
  });
};
const jobOf = (id) => ({ id, type: 'work', goal: 'bay' });
const [endless, listed] = [missionWith({}), missionWith({ jobs: IDS.map(jobOf) })];

/** Each kill falls on the so-manieth event of its process, which is then down for some seconds. */
async function play({ seed, link, kills, isListed = false, cancels = [] }) {
  const [outcomes, began, doses, working, killed] = [new Map(), new Map(), new Map(), new Map(), []];
  const note = (map, key, value) => map.set(key, [...(map.get(key) ?? []), value]);
  const [left, restarts, accepted] = [kills.map((kill) => ({ ...kill })), [], new Set()];
  const outside = ({ data }) => {
    if (data.number) note(outcomes, data.id, data);
    if (data.state !== 'unknown') accepted.add(data.id);
  };
  const watch = (event, name) => {
    if (event.phase === 'sent' && event.message.to === 'operator') outside(event.message);
    if (event.text?.startsWith('began')) note(began, working.set(name, event.text.slice(6)).get(name), name);
    if (event.text === 'dosed') note(doses, working.get(name), name);
    const kill = left.find(({ victim }) => victim === name);
    if (!kill || event.type === 'tick' || kill.after-- > 0) return;
    left.splice(left.indexOf(kill), 1);
    killed.push(name);
    team.kill(name);
    restarts.push({ ...kill, at: team.now + kill.downFor });
  };
  const mission = await (isListed ? listed : endless);
  const team = new Processes({ mission, random: createRandom(seed), link, watch, outside });
  const ask = (event, data) => team.send({ from: 'peer', to: 'desk', event, data });
  const isOver = () => restarts.length === 0 && (isListed ? team.running.size === 0 : outcomes.size === IDS.length);

  for (const name of ['desk', ...WORKERS]) team.start(name);
  for (let step = 0; !isOver() && team.now < 60; step++) {
    await team.step();
    for (const restart of restarts.filter(({ at }) => at <= team.now)) {
      restarts.splice(restarts.indexOf(restart), 1);
      team.start(restart.victim, { afresh: restart.afresh && restart.victim !== 'desk' });
    }
    // A job that has once been accepted is never submitted again.
    for (const id of isListed || step % 10 > 0 ? [] : IDS.filter((it) => !outcomes.has(it))) {
      const isCancelled = cancels.some((cancel) => cancel.id === id && cancel.at <= team.now);
      ask(!accepted.has(id) ? 'submit-job' : isCancelled ? 'cancel-job' : 'query-job', jobOf(id));
    }
  }
  await team.close();
  return { outcomes, began, doses, killed, endings: team.endings };
}

function expectEachJobOnce({ outcomes, began, doses, killed }, cancels = []) {
  expect([...outcomes.keys()].sort()).toEqual(IDS);
  for (const [id, told] of outcomes) {
    const [{ state, number, robot, repeated }] = told;
    expect(new Set(told.map((it) => `${it.state} ${it.number}`))).toEqual(new Set([`${state} ${number}`]));
    const [robots, times] = [began.get(id) ?? [], doses.get(id)?.length ?? 0];
    expect(robots.filter((name) => name !== robot)).toEqual([]);
    expect(times).toBeLessThanOrEqual(1);
    if (state === 'done') expect(times).toBe(1);
    if (state === 'done' && robots.length > 1) expect(repeated).toBe(true);
    if (state === 'failed' || robots.length > 1) expect(killed).toContain(robot);
    if (state === 'cancelled') expect(cancels.map((cancel) => cancel.id)).toContain(id);
  }
  const failed = [...outcomes.values()].filter(([{ state }]) => state === 'failed');
  expect(failed.length).toBeLessThanOrEqual(killed.filter((name) => name !== 'desk').length);
}

const upTo = (max) => fc.noBias(fc.integer({ min: 0, max: max * 100 })).map((value) => value / 100);
const link = fc.record({ loss: upTo(0.3), doubling: upTo(0.3), delay: upTo(0.6) });
const kills = (afresh, longest) =>
  fc.array(
    fc.record({
      victim: fc.constantFrom('desk', 'desk', ...WORKERS),
      after: fc.noBias(fc.nat(150)),
      // A new process first waits for the old one's silence, by when no message for that one is under way.
      downFor: upTo(longest).map((seconds) => seconds + 0.7),
      afresh,
    }),
    { minLength: 2, maxLength: 6 },
  );
const runs = { numRuns: Number(process.env.FC_RUNS ?? 8), endOnFailure: true };

test('no job from outside is lost or done twice, whichever process is killed and whenever', async () => {
  const cancels = fc.array(fc.record({ id: fc.constantFrom(...IDS), at: upTo(5) }), { maxLength: 2 });
  const cases = fc.record({ seed: fc.nat(), link, kills: kills(fc.boolean(), 2), cancels });
  await fc.assert(
    fc.asyncProperty(cases, async (given) => expectEachJobOnce(await play(given), given.cancels)),
    runs,
  );
}, 600_000);

test("nor is one of the mission's own, and every process then ends with success", async () => {
  const cases = fc.record({ seed: fc.nat(), link, kills: kills(fc.constant(false), 1) });
  await fc.assert(
    fc.asyncProperty(cases, async (given) => {
      const played = await play({ ...given, isListed: true });
      expectEachJobOnce(played);
      expect(Object.fromEntries(played.endings)).toEqual({ desk: 'success', a: 'success', b: 'success', c: 'success' });
    }),
    runs,
  );
}, 600_000);

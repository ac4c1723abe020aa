import { defineSkill } from '../../core/contracts/define-skill.ts';
import { ACTUATORS } from './build.ts';
import { END, forAnyRun } from './play.ts';

const probe = defineSkill({ name: 'probe', summary: '', drives: ACTUATORS, run: () => undefined });

function tally(items) {
  const counts = new Map();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

test('rule 4: clean-up runs exactly once, a late result is ignored, and nothing is left wedged', () =>
  forAnyRun(async ({ eventsOf, result, tasks, run }) => {
    const reported = (what) => eventsOf('report').flatMap(({ name, value }) => (name === what ? [value] : []));
    const runs = reported('begin');
    for (const what of ['end', 'clean-up']) {
      const counts = tally(reported(what));
      expect(runs.filter((one) => counts.get(one) !== 1)).toEqual([]);
    }

    const paths = (isWanted) => tally(eventsOf('task').flatMap(({ path, phase }) => (isWanted(phase) ? [path] : [])));
    expect(paths((phase) => phase !== 'started')).toEqual(paths((phase) => phase === 'started'));

    const marks = (part) => reported('mark').flatMap((mark) => (mark.startsWith(part) ? mark.split(' ')[1] : []));
    expect(tally(marks('clean-up'))).toEqual(tally(marks('body')));

    const windDowns = tally(runs.flatMap(({ name, isWindDown }) => (isWindDown ? [name] : [])));
    const windsDown = (name) => tasks.find((task) => task.name === name).windsDown;
    expect(windDowns).toEqual(tally(haltedUnderWay(eventsOf).filter(windsDown)));

    expect(result.status).toBe(result.statusAtHalt);
    expect(await run(probe, {}, END + 1)).toMatchObject({ status: 'success', at: END });
  }));

/** The name of each skill that was halted after its `run` had been called. */
function haltedUnderWay(eventsOf) {
  const underWay = new Set();
  return eventsOf('task', 'report').flatMap(({ type, name, phase, value }) => {
    if (type === 'report' && name === 'begin' && !value.isWindDown) underWay.add(value.name);
    return type === 'task' && underWay.delete(name) && phase === 'halted' ? [name] : [];
  });
}

const CAUSES = [
  /^(skill\d+) broke in (run|a callback|its work|clean-up)/,
  /^a command to \w+ holds NaN/,
  /it exploded/,
  /^timed out after/,
  /^"battery.level > 0.5" does not hold/,
  /^it (succeeded, and is inverted|is cooling down|failed on its only run)/,
];

test('rule 5: a failure says which robot, which node and why, all the way up', async () => {
  let nested = 0;
  await forAnyRun(({ eventsOf, result, root }) => {
    const reasons = eventsOf('task').flatMap(({ phase, reason, path }) =>
      phase === 'failure' ? [[path, reason]] : [],
    );
    for (const [failed, reason] of reasons) {
      const [, robot, path, why] = /^(\w+): (\S+): (.*)$/s.exec(reason);
      const [cause, culprit] = CAUSES.map((known) => known.exec(why)).find(Boolean) ?? [];
      expect([robot, cause && path.startsWith(failed)]).toEqual(['rover', true]);
      if (!culprit?.startsWith('skill')) continue;
      // The path ends at the skill, or at the branch of a `finally` that the skill is.
      expect(path).toMatch(new RegExp(`(${culprit}|finally)$`));
      nested += Number(path !== failed);
    }
    if (result.status === 'failure') expect(reasons).toContainEqual([root.name, result.reason]);
  });
  expect(nested).toBeGreaterThan(0);
});

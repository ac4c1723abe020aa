import { join } from 'node:path';
import { createRandom } from '../../../core/kernel/random.ts';
import { loadTeam } from '../../../verify/model/load-team.ts';
import { replayIn } from '../../../verify/model/replay-trace.ts';
import { searchTeam, verdictOf } from '../../../verify/model/verify-team.ts';
import { folderWith } from '../../support/project.ts';

/** Verifies a team. Its traces, and some long walks through its states, must then run alike on the runtime. */
export async function verified(source, options = {}, walks = 3) {
  const team = await loadTeam(source, options);
  const search = searchTeam(team, options);
  const verdict = verdictOf(team, search);
  for (const finding of verdict.findings.filter(({ kind }) => kind !== 'unreachable'))
    expect((await replayIn(team, search, finding)).fault).toBe(finding.message);

  const random = createRandom(1);
  for (let walk = 0; walk < walks && verdict.complete && !search.reductions.like; walk++) {
    const steps = search.starts.get(0).flatMap(({ step }) => (step.choices ? [step] : []));
    for (let state = 0; steps.length < 60; ) {
      const all = search.edgesFrom(state);
      const onward = all.filter(({ to }) => search.edgesFrom(to).length > 2);
      const edges = onward.length > 0 ? onward : all;
      if (edges.length === 0) break;
      const { to, effect } = edges[Math.floor(random.uniform(0, edges.length))];
      steps.push(effect.step);
      state = to;
    }
    expect((await replayIn(team, search, { kind: 'invariant', steps })).followed).toBe(steps.length);
  }
  return { ...verdict, kinds: [...new Set(verdict.findings.map(({ kind }) => kind))] };
}

export const ofMission = (text, others = {}, options = {}) =>
  verified(join(folderWith({ 'mission.yaml': `version: 1\n${text}`, ...others }), 'mission.yaml'), options);

export function ofMachines(machines, options = {}) {
  const files = Object.entries(machines).map(([id, config]) => [`${id}.json`, JSON.stringify({ id, ...config })]);
  const folder = folderWith(Object.fromEntries(files));
  return verified(
    files.map(([name]) => join(folder, name)),
    options,
  );
}

export const send = (to, event, more = {}) => ({ type: 'send', params: { to, event, ...more } });
export const FINAL = { type: 'final' };
export const machine = (states) => ({ initial: Object.keys(states)[0], states });

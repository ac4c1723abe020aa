import { NEVER } from 'rxjs';
import { z } from 'zod';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { duration } from '../../core/values/quantities.ts';
import { defineNode } from '../../trees/define-node.ts';
import { InputError, loadTree } from '../../trees/index.ts';
import { treeOf } from '../support/trees.ts';
import { workbench } from '../support/workbench.ts';

const timed = { time: duration.optional() };
const drive = (name, windDown) =>
  defineSkill({
    name,
    summary: '',
    inputs: { ...timed, pace: z.number().default(1) },
    drives: ['base'],
    run({ base, inputs, clock }) {
      base.drive({ forward: inputs.pace });
      return inputs.time === undefined ? NEVER : clock.sleep(inputs.time);
    },
    windDown,
  });
const brake = ({ base, clock }) => {
  base.drive({ forward: 0.1 });
  return clock.sleep(1);
};
const SKILLS = [
  drive('drive'),
  drive('glide', { within: '2 s', run: brake }),
  defineSkill({ name: 'wait', summary: '', inputs: timed, run: ({ clock, inputs }) => clock.sleep(inputs.time) }),
  defineSkill({ name: 'say', summary: '', inputs: { it: z.unknown() }, run: (c) => c.report('said', c.inputs.it) }),
];

export const tree = (text, uses = []) => treeOf(text, [...SKILLS, ...uses]);

/** Runs a tree on a robot. `levels` is the battery's level from each time on. Times in the answer are in seconds. */
export async function mission(text, { uses, levels = {}, haltAt, until = 200, before, ...options } = {}) {
  const bench = workbench(options);
  bench.battery$.next({ level: levels[0] ?? 1 });
  for (const [time, level] of Object.entries(levels)) bench.clock.after(+time, () => bench.battery$.next({ level }));
  before?.(bench);
  const result = bench.start(tree(text, uses));
  if (haltAt !== undefined) bench.clock.after(haltAt, result.halt);
  await bench.clock.run(until);
  return {
    ...result,
    bench,
    said: bench.eventsOf('report').map(({ t, value }) => `${t}: ${value}`),
    paces: bench.wire.map(([t, , command]) => `${t}: ${command.forward ?? command}`),
    warnings: bench.eventsOf('note').map(({ text }) => text),
  };
}

const ANSWERS = { S: 'success', F: 'failure', R: 'running', K: 'skipped' };
const letterOf = (status) => Object.keys(ANSWERS).find((letter) => ANSWERS[letter] === status);

/**
 * Ticks a tree once a second. Each leaf answers its script's letters in turn, and repeats the last.
 * A line such as `a b -c: R` says that `a` and `b` were ticked, `c` was halted, and the tree answered running.
 */
export function ticks(text, scripts, count, options = {}) {
  let line = [];
  let now = 0;
  const leaves = Object.entries(scripts).map(([name, script]) => {
    let turn = 0;
    const tick = () => line.push(name) && ANSWERS[script[Math.min(turn++, script.length - 1)]];
    return defineNode({ name, summary: '', tick, halt: () => line.push(`-${name}`) });
  });
  const loaded = loadTree(text, { ...options, nodes: [...leaves, ...(options.nodes ?? [])], now: () => now });
  return Array.from({ length: count }, (_, second) => {
    [line, now] = [[], second];
    options.each?.(loaded, second);
    const status = loaded.tick();
    return `${line.join(' ')}: ${letterOf(status)}`;
  });
}

/** The mistakes in a tree, as `line:column message`. */
export function mistakes(text, uses) {
  try {
    tree(text, uses);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.problems.map(({ line, column, message }) => `${line}:${column} ${message}`).join('\n');
  }
  return '';
}

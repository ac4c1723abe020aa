import { loadMission } from '../../index.ts';
import { Checkpoint } from '../../runtime/checkpoint/checkpoint.ts';
import { Run } from '../../runtime/run.ts';

export const missionFrom = (data) => loadMission({ version: 1, ...data });

/**
 * Runs a mission with its checkpoint in memory, from the text `from` if there is one. `saves` has each text that was
 * written, with the time and the notes up to then: a crash leaves one of them behind.
 */
export async function runSaving(mission, { from, disk = {}, meanwhile = (_run) => {}, ...options } = {}) {
  const [saves, events, warnings, notes] = [[], [], [], []];
  const writeNow = (text) => {
    const { seconds, result } = JSON.parse(text.split('\n')[1]);
    saves.push({ text, seconds, notes: [...notes], isFinished: Boolean(result) });
  };
  const file = { read: () => from, writeNow, write: async (text) => writeNow(text), release() {}, ...disk };
  const checkpoint = new Checkpoint({ path: 'memory', resume: true, onWarning: (text) => warnings.push(text) }, file);
  const run = new Run(checkpoint.admit(mission.plan(checkpoint.settle({}))), { ...options, checkpoint });
  run.events.subscribe((event) => {
    events.push(event);
    if (event.type === 'note') notes.push(`${Number(event.t.toFixed(4))} ${event.text}`);
  });
  meanwhile(run);
  return { ...(await run.done), saves, events, warnings, notes };
}

/** Resumes from the last save up to `seconds`, as after a crash at that time. `whole` is the run that did not crash. */
export async function crashAt(seconds, mission, options = {}) {
  const whole = await runSaving(mission);
  const save = whole.saves.findLast((candidate) => candidate.seconds <= seconds && !candidate.isFinished);
  return { whole, before: save.notes, ...(await runSaving(mission, { ...options, from: save.text })) };
}

/** A branch that only makes the run save at that time. */
export const withSaveAt = (seconds, node) => ({ race: [node, [{ wait: seconds }, 'wait']] });

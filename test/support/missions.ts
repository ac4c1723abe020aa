import { join, relative } from 'node:path';
import { checkFile } from '../../language/check-file.ts';
import { loadMission } from '../../language/load-mission.ts';
import { startMission } from '../../runtime/start-mission.ts';
import { folderWith } from './project.ts';

/** The first lines of a mission for the shipped rover in the shipped yard. */
export const IN_THE_YARD = 'version: 1\nworld: yard\nmodel: rover\n';

/** Runs a mission to its end. `notes` are the lines that it logged. */
export async function finish(mission, options = {}, meanwhile = (_run) => {}) {
  const run = startMission(mission, options);
  const events = [];
  run.events.subscribe((event) => events.push(event));
  meanwhile(run);
  const result = await run.done;
  return { ...result, events, notes: events.flatMap(({ type, text }) => (type === 'note' ? [text] : [])) };
}

export const missionOf = (text, others = {}) =>
  loadMission(join(folderWith({ 'mission.yaml': text, ...others }), 'mission.yaml'));

export const runText = async (text, others = {}, options = {}) => finish(await missionOf(text, others), options);

/** What `check` says of a mission, as `file:line:column severity: message`. */
export async function problemsOf(text, others = {}, name = 'mission.yaml') {
  const folder = folderWith({ [name]: text, ...others });
  const problems = await checkFile(join(folder, name));
  return problems.map(
    ({ file, line, column, severity, message }) =>
      `${relative(folder, file)}:${line}:${column} ${severity}: ${message}`,
  );
}

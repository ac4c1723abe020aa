import type { Place, Problems } from '../core/files/problem.ts';
import { readTextFile } from '../core/files/text-file.ts';
import { matchName } from '../core/values/names.ts';
import { orNothing } from '../core/values/plain-data.ts';
import type { Machine } from '../machines/define-machine.ts';
import { type Definition, familyOf, sourceOf, tasksOf } from '../machines/sources.ts';
import { isTask, isTree, type Library, type Part } from './library.ts';
import { STANDARD_PARTS } from './standard-library.ts';

type Adopt = (definition: Definition, place: Place) => Part[];

const isMachine = (part: Part): part is Machine => isTask(part) && part.kind === 'machine';

/** Adds the tasks that the user's machines hold as actors, and refuses an actor of their own that would hide a task. */
export function addMachineActors(library: Library, adopt: Adopt, problems: Problems): void {
  const machines = new Map<Machine, Place>();
  const note = (part: Part): void => {
    const place = library.placeOf(part.name);
    if (place && isMachine(part)) machines.set(part, place);
  };
  library.parts.forEach(note);
  // A map's iterator goes on to what is added meanwhile.
  for (const [{ logic }, place] of machines) {
    for (const part of tasksOf(logic).flatMap(({ definition }) => (definition ? adopt(definition, place) : []))) {
      if ([library.parts.get(part.name), ...STANDARD_PARTS].some((known) => isCopyOf(part, known))) continue;
      library.add(part, place, problems);
      note(part);
    }
  }
  for (const [machine, place] of machines) refuseClashes(machine, place, library, problems);
}

/** A module that two files import may be loaded twice, and so may this package. */
const isCopyOf = (part: Part, known: Part | undefined): boolean =>
  known !== undefined && likeness(known) === likeness(part);

const likeness = (part: Part): string =>
  JSON.stringify([part.name, part.summary, isTask(part) && [part.kind, Object.keys(part.inputs)]]);

/** Stately's code export declares each invoked source as an empty promise or machine, which would never move the robot. */
function refuseClashes({ logic }: Machine, place: Place, { parts }: Library, problems: Problems): void {
  for (const { id, implementations } of familyOf(logic)) {
    for (const name of Object.keys(implementations.actors)) {
      const source = sourceOf(name, implementations.actors);
      const part = parts.get(matchName(name, parts.keys()) ?? '');
      if (source.kind === 'task' || !part || !(isTask(part) || isTree(part))) continue;
      // A real child machine is often exported too.
      if (source.kind === 'machine' && isMachine(part) && source.logic.config.states) continue;
      const task = `the ${isTask(part) && part.kind !== 'tree' ? part.kind : 'subtree'} "${part.name}"`;
      const mend = `To run ${task}, make the actor fromTask('${part.name}'), imported from marsupial-robotics.`;
      problems.error(
        placeOfKey(name, place),
        `The machine ${id} has an actor "${name}" of its own, which hides ${task}. ${mend} To keep your own actor, rename it.`,
      );
    }
  }
}

/** Where a module declares the actor `name`, or else `place`. */
function placeOfKey(name: string, place: Place): Place {
  const lines = orNothing(() => readTextFile(place.file).split('\n')) ?? [];
  const columns = lines.map((line) =>
    Math.max(...[`${name}:`, `'${name}':`, `"${name}":`].map((key) => line.indexOf(key))),
  );
  const index = columns.findIndex((column, at) => column >= 0 && /from[A-Z]|createMachine/.test(lines[at] as string));
  return index < 0 ? place : { file: place.file, line: index + 1, column: (columns[index] as number) + 1 };
}

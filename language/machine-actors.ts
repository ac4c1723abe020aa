import type { Place, Problems } from '../core/files/problem.ts';
import { matchName } from '../core/values/names.ts';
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
  for (const [machine, place] of machines)
    for (const clash of clashesOf(machine, library)) problems.error(place, clash);
}

/** A module that two files import may be loaded twice, and so may this package. */
const isCopyOf = (part: Part, known: Part | undefined): boolean =>
  known !== undefined && likeness(known) === likeness(part);

const likeness = (part: Part): string =>
  JSON.stringify([part.name, part.summary, isTask(part) && [part.kind, Object.keys(part.inputs)]]);

/** Stately's code export declares each invoked source as an empty promise, which would succeed without moving. */
function clashesOf(machine: Machine, { parts }: Library): string[] {
  return familyOf(machine.logic).flatMap(({ id, implementations: { actors } }) =>
    Object.keys(actors).flatMap((name) => {
      const { kind } = sourceOf(name, actors);
      const part = parts.get(matchName(name, parts.keys()) ?? '');
      if (kind === 'task' || !part || !(isTask(part) || isTree(part))) return [];
      // A child machine is often exported too.
      if (kind === 'machine' && isMachine(part)) return [];
      const task = `the ${isTask(part) && part.kind !== 'tree' ? part.kind : 'subtree'} "${part.name}"`;
      return [
        `The machine ${id} has an actor "${name}" of its own, which hides ${task}. To run ${task}, make the actor ` +
          `fromTask('${part.name}'), with fromTask from marsupial-robotics. To keep your own actor, rename it.`,
      ];
    }),
  );
}

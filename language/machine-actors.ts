import type { Place, Problems } from '../core/files/problem.ts';
import { readTextFile } from '../core/files/text-file.ts';
import { matchName } from '../core/values/names.ts';
import { isRecord, orNothing } from '../core/values/plain-data.ts';
import type { Machine } from '../machines/define-machine.ts';
import { type Definition, familyOf, type Source, sourceOf, tasksOf } from '../machines/sources.ts';
import { checkMachineCode } from './check-machine-code.ts';
import { isTask, isTree, type Library, type Part } from './library.ts';
import { STANDARD_PARTS } from './standard-library.ts';

type Adopt = (definition: Definition, place: Place) => Part[];

const isMachine = (part: Part): part is Machine => isTask(part) && part.kind === 'machine';

/** Adds the tasks that the user's machines hold as actors, and checks the machines' own code. */
export function addMachineActors(library: Library, adopt: Adopt, problems: Problems, lenient: boolean): void {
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
  for (const [machine, place] of machines) {
    checkOwnActors(machine, place, library, problems);
    if (!machine.isFromFile) checkMachineCode(machine.logic, place, problems, lenient);
  }
}

/** A module that two files import may be loaded twice, and so may this package. */
const isCopyOf = (part: Part, known: Part | undefined): boolean =>
  known !== undefined && signatureOf(known) === signatureOf(part);

const signatureOf = (part: Part): string =>
  JSON.stringify([part.name, part.summary, isTask(part) && [part.kind, Object.keys(part.inputs)]]);

/** Stately's code export declares each invoked source as an empty promise or machine, which would never move the robot. */
function checkOwnActors({ logic }: Machine, place: Place, { parts }: Library, problems: Problems): void {
  for (const { id, implementations } of familyOf(logic)) {
    for (const name of Object.keys(implementations.actors)) {
      const source = sourceOf(name, implementations.actors);
      if (source.kind === 'task') continue;
      const part = parts.get(matchName(name, parts.keys()) ?? matchName(name.replace(/\s/g, ''), parts.keys()) ?? '');
      // A real child machine is often exported too.
      if (source.kind === 'machine' && part && isMachine(part) && !isEmpty(source)) continue;
      const has = `The machine ${id} has an actor "${name}" of its own`;
      if (part && (isTask(part) || isTree(part))) {
        const task = `the ${isTask(part) && part.kind !== 'tree' ? part.kind : 'subtree'} "${part.name}"`;
        const mend = `To run ${task}, make the actor fromTask('${part.name}'), imported from marsupial-robotics.`;
        problems.error(
          placeOfKey(name, place),
          `${has}, which hides ${task}. ${mend} To keep your own actor, rename it.`,
        );
      } else if (isEmpty(source))
        problems.warn(placeOfKey(name, place), `${has} that does nothing. Give it its code, or make it fromTask(...).`);
    }
  }
}

/** The `config` of a promise or a callback is its function. */
function isEmpty({ logic: { config } }: Exclude<Source, { kind: 'task' }>): boolean {
  if (typeof config === 'function')
    return /(=>|\))\{\}$/.test(String(config).replace(/\/\/.*|\/\*[\s\S]*?\*\/|\s/g, ''));
  return isRecord(config) && Object.keys(config).every((key) => key === 'id');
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

import type { Observable } from 'rxjs';
import { z } from 'zod';
import { type Companion, defineService } from '../../core/contracts/define-service.ts';
import { defineSkill, type Skill } from '../../core/contracts/define-skill.ts';
import type { Program } from '../../core/contracts/program.ts';
import type { Tools } from '../../core/contracts/tools.ts';
import type { Data, TaskScope } from '../../core/kernel/task.ts';
import { matchName, suggest } from '../../core/values/names.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import { type Ports, parsePort } from '../../core/values/ports.ts';
import { resolveSpot, spot } from '../../core/values/spot.ts';
import type { Hello, PortDeclaration, ProgramSensor, ProgramSkill } from '../../protocols/program-lines.ts';
import { converse } from './remote-task.ts';

type Context = Tools & { readonly inputs: Data };

/** What a program declares, as ordinary skills and services. Throws if a declaration makes no sense. */
export const partsOf = (program: Program, { skills, sensors }: Hello): (Skill | Companion)[] => [
  ...skills.map((declared) => skillOf(program, declared)),
  ...sensors.map((declared) => serviceOf(program, declared)),
];

// A skill's `run` is not given its scope, which leads to the run's programs. So each start declares it afresh.
function skillOf(program: Program, declared: ProgramSkill): Skill {
  const { name } = declared;
  const ports = { inputs: portsOf(name, declared.inputs), outputs: portsOf(name, declared.outputs) };
  const within = (scope?: TaskScope): Skill =>
    defineSkill({
      ...declared,
      ...ports,
      run: (context) => work(program, declared, scope as TaskScope, context),
    });
  return { ...within(), start: (scope, inputs) => within(scope).start(scope, inputs) };
}

function serviceOf(program: Program, declared: ProgramSensor): Companion {
  const inputs = portsOf(declared.name, declared.inputs);
  const within = (scope?: TaskScope): Companion =>
    defineService({ ...declared, inputs, run: (context) => work(program, declared, scope as TaskScope, context) });
  return { ...within(), attach: (scope, given) => within(scope).attach(scope, given) };
}

function work(
  program: Program,
  declared: ProgramSkill | ProgramSensor,
  scope: TaskScope,
  context: Context,
): Observable<never> {
  const { name, frames, answerWithin } = declared;
  const isSensor = 'publishes' in declared;
  const handles = (roles: readonly string[]) => new Map(roles.map((role) => [role, Reflect.get(context, role)]));
  const inputs = Object.entries(declared.inputs).map(([input, port]) => {
    const value = context.inputs[input] ?? null;
    return [input, isSpot(port) && typeof value === 'string' ? resolveSpot(value, context.place) : value];
  });
  return converse({
    scope,
    request: { program, path: scope.path, name, inputs: Object.fromEntries(inputs), frames, answerWithin },
    tools: context,
    reads: handles(declared.reads),
    drives: handles(isSensor ? [] : declared.drives),
    isSensor,
  }) as Observable<never>;
}

import * as quantities from '../../core/values/quantities.ts';

const { kindOf: _, ...measures } = quantities;

const TYPES: Ports = {
  number: z.number(),
  integer: z.int(),
  boolean: z.boolean(),
  text: z.string(),
  list: z.array(z.unknown()),
  object: z.record(z.string(), z.unknown()),
  spot,
  ...measures,
};

/** The schemas of the ports that a program declares. Throws if one makes no sense. */
const portsOf = (owner: string, declared: Readonly<Record<string, PortDeclaration>>): Ports =>
  mapValues(declared, (port, name) => portOf(`${owner}'s "${name}"`, port));

const isSpot = ({ type = '' }: PortDeclaration): boolean => matchName(type, ['spot']) !== undefined;

function portOf(what: string, { type = '', choices, default: usual, optional, summary }: PortDeclaration): z.ZodType {
  const plain = choices ? z.enum(choices) : (TYPES[matchName(type, Object.keys(TYPES)) ?? ''] as z.ZodType | undefined);
  if (!plain) throw new TypeError(`${what} has the unknown type "${type}". ${suggest(type, Object.keys(TYPES))}`);
  const parsed = usual === undefined || usual === null ? undefined : parsePort(plain, usual);
  if (parsed && !parsed.ok) throw new TypeError(`${what} has a bad default. ${parsed.why}`);
  const written = parsed && plain.safeParse(usual).success ? usual : parsed?.value;
  const port = parsed ? z.prefault(plain, written) : optional || usual === null ? plain.optional() : plain;
  return summary === undefined ? port : port.describe(summary);
}

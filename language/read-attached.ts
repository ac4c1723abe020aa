import { z } from 'zod';
import type { RefereeDefinition } from '../core/contracts/define-referee.ts';
import type { Companion } from '../core/contracts/define-service.ts';
import { Datum } from '../core/files/datum.ts';
import { fieldsOf, textOf } from '../core/files/fields.ts';
import type { Place } from '../core/files/problem.ts';
import type { Data } from '../core/kernel/task.ts';
import { matchName, suggest } from '../core/values/names.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { parsePort } from '../core/values/ports.ts';
import { REFEREES } from '../missions/index.ts';
import { fixedValue } from '../trees/binding.ts';
import { checkPorts } from '../trees/check-tree.ts';
import { defineNode } from '../trees/define-node.ts';
import { fillParams } from '../trees/formats/yaml/bind.ts';
import type { Context } from '../trees/formats/yaml/context.ts';
import { readInputs, readShortInputs } from '../trees/formats/yaml/ports.ts';
import { readBySchema } from './by-schema.ts';
import type { Library } from './library.ts';

interface Kinds {
  readonly service: Companion;
  readonly filter: Companion;
  readonly referee: RefereeDefinition;
}

/**
 * Reads what runs beside the trees, as a leaf would be read: `speed-limit`, `speed-limit: 0.2 m/s`, or
 * `{ filter: speed-limit, with: ... }`. The list is empty if it is unknown, or if its `unless` holds.
 */
export function readAttached<Kind extends keyof Kinds>(
  kind: Kind,
  datum: Datum,
  { library, context }: { readonly library: Library; readonly context: Context },
): { part: Kinds[Kind]; inputs: Data; place: Place }[] {
  const { problems } = context;
  const isOfKind = (value: unknown): value is Kinds[Kind] => isRecord(value) && value.kind === kind;
  const shipped = (REFEREES as readonly unknown[]).filter(isOfKind).map((part) => [part.name, part] as const);
  const known = new Map([...shipped, ...library.ofKind(isOfKind)]);
  const [first, second] = datum.entries();
  const isShort = first && !second && !matchName(first[0], [kind]);
  const fields = isRecord(datum.value) && !isShort ? fieldsOf(datum, [kind, 'with', 'unless'], problems) : undefined;
  const named = isShort ? new Datum(first[0], first[1].keyPlace) : (fields?.[kind] ?? datum);

  const given = isOfKind(named.value) && 'inputs' in named.value ? named.value : undefined;
  const name = given ? undefined : textOf(named, `the name of a ${kind}`, problems);
  const part = given ?? known.get(matchName(name ?? '', known.keys()) ?? '');
  if (name !== undefined && !part) {
    const message = `Unknown ${kind} "${name}". ${suggest(name, known.keys())}`;
    problems.add({ ...named.place, severity: library.isPartial ? 'warning' : 'error', message });
  }
  if (!part) return [];

  const { place } = named;
  const definition = defineNode({ name: part.name, summary: '', inputs: part.inputs, tick: () => 'running' });
  const bindings = isShort
    ? readShortInputs(first[1], definition, context)
    : readInputs(fields?.with, Object.keys(part.inputs), context);
  checkPorts({ definition, inputs: bindings, outputs: {}, children: [], place }, problems);
  for (const { reads, place: at = place } of Object.values(bindings))
    for (const { name: key } of reads)
      problems.error(at, `Unknown param "${key}". ${suggest(key, context.params.keys())}`);
  const inputs = Object.entries(part.inputs).flatMap(([key, port]) => {
    const parsed = parsePort(port, fixedValue(bindings[key]));
    return parsed.ok && parsed.value !== undefined ? [[key, parsed.value]] : [];
  });
  if (fields?.unless && readBySchema(z.boolean(), fillParams(fields.unless, context), problems)) return [];
  return [{ part, inputs: Object.fromEntries(inputs), place }];
}

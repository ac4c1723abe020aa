import { isMap, isScalar } from 'yaml';
import { fold } from '../../../core/values/names.ts';
import { keyOfPort, type NodeType, type Port } from '../vocabulary.ts';
import { type Site, siteIn, sitesIn } from './sites.ts';
import { isBlank, type Path } from './source.ts';
import { shown } from './values.ts';

export interface WrittenPorts {
  readonly ports: Readonly<Record<string, string>>;
  readonly portPaths: Readonly<Record<string, Path>>;
  /** Those that are under `into`. */
  readonly outputs: readonly string[];
}

type Found = [name: string, site: Site];

export const besideKeys = (type: NodeType | undefined): string[] =>
  type?.ports.flatMap(({ name, role }) => (role === 'beside' ? name : [])) ?? [];

const portAt = (ports: readonly Port[], { role = '' }: Site): Port | undefined =>
  ports.find((port) => fold(keyOfPort(port)) === fold(role));

/** Each value of a mapping, by the name of its port if that is declared. */
const allIn = (mapping: Site, ports: readonly Port[]): Found[] =>
  isMap(mapping.node) ? sitesIn(mapping).map((site) => [portAt(ports, site)?.name ?? site.role ?? '', site]) : [];

/** What follows a node's own key: its inputs, or just the first of them, as in `wait: 2 s`. */
function shortInputs(value: Site, type: NodeType | undefined, inputs: readonly Port[]): Found[] {
  const isDeclared = (site: Site): boolean => portAt(inputs, site) !== undefined;
  if (type?.name === 'scheduler') return allIn(value, inputs).filter(([, site]) => isDeclared(site));
  const first = inputs.find(({ role }) => role !== 'beside');
  if (isBlank(value.node) || (type?.kind === 'decorator' && !first)) return [];
  const isOfInputs = isMap(value.node) && first?.role !== 'value' && (!first || sitesIn(value).some(isDeclared));
  return isOfInputs ? allIn(value, inputs) : [[first?.name ?? 'value', value]];
}

/** The ports in a node's mapping. `ownKey` is the key with its type, if inputs may follow that. */
export function readPorts(text: string, mapping: Site, type: NodeType | undefined, ownKey?: string): WrittenPorts {
  const declared = type?.ports ?? [];
  const inputs = declared.filter(({ role }) => role !== 'output');
  const outputs = declared.filter(({ role }) => role === 'output');
  const short = ownKey === undefined ? [] : shortInputs(siteIn(mapping, ownKey), type, inputs);
  const beside = (keys: string[]): Found[] =>
    keys.map((key): Found => [key, siteIn(mapping, key)]).filter(([, { node }]) => node !== undefined);
  // `with`, `into` and `name` belong to the node that it decorates.
  if (type?.kind === 'decorator') return written(text, [...short, ...beside(besideKeys(type))], []);

  const into = siteIn(mapping, 'into');
  return written(
    text,
    [...short, ...allIn(siteIn(mapping, 'with'), inputs), ...beside([...besideKeys(type), 'name'])],
    isScalar(into.node) ? [[outputs[0]?.name ?? 'into', into]] : allIn(into, outputs),
  );
}

function written(text: string, inputs: readonly Found[], outputs: readonly Found[]): WrittenPorts {
  const all = [...inputs, ...outputs];
  return {
    ports: Object.fromEntries(all.map(([name, { node }]) => [name, shown(text, node)])),
    portPaths: Object.fromEntries(all.map(([name, { path }]) => [name, path])),
    outputs: outputs.map(([name]) => name),
  };
}

import { channel } from '../../core/contracts/channels.ts';
import type { MissionDescription } from '../../core/contracts/description.ts';
import type { History } from './history.ts';

/** `$key.field` in YAML, or `{key}` in XML. */
const REFERENCE = /^\$([\p{L}\d_.-]+)$|^\{@?([^{}]+)\}$/u;

interface Port {
  readonly robot: string;
  /** The path of the tree that its node is in, and its node's. */
  readonly tree: string;
  readonly path: string;
  readonly name: string;
  readonly text: string;
}

/** What a port that names a value stands for at a time: what its task was last started with, or else that value. */
export function valueOfPort(port: Port, { params }: MissionDescription, sparse: History, t: number): unknown {
  const { robot, tree, path, name, text } = port;
  if (!/[${]/.test(text)) return undefined;
  const start = sparse.of<'task'>(channel('task', robot, path)).findLast((event) => event.t <= t && event.inputs);
  const given = Object(start?.inputs)[name];
  if (given !== undefined) return given;
  const [, dotted, braced = ''] = REFERENCE.exec(text) ?? [];
  const [key = '', ...fields] = dotted?.split('.') ?? [braced];
  const write = sparse.at<'write'>(channel('write', robot, tree, key), t);
  const whole = write ? write.value : tree === '' && Object.hasOwn(params, key) ? params[key] : undefined;
  return fields.reduce<unknown>((outer, field) => Object(outer)[field], whole);
}

import { type Runtime, Session } from 'node:inspector';
import { runInThisContext } from 'node:vm';

const SLOT = 'marsupial.closure';

/**
 * The values of the variables with these `names` that a function closes over, such as the `PIN` in
 * `({ event }) => event.code === PIN`. Only V8's inspector can tell. Its session is within the process, and opens no port.
 */
export function closureOf(code: object, names: ReadonlySet<string>): unknown[] {
  // The inspector evaluates in the main realm, which under Jest is not this module's.
  const realm = runInThisContext('globalThis');
  const slot = { code, values: [] };
  const session = new Session();
  const ask = <Answer>(method: string, params: object): Partial<Answer> => {
    let answer: Partial<Answer> = {};
    session.post(method, params, (_, result) => {
      answer = result ?? {};
    });
    return answer;
  };
  const evaluate = (path: string): Runtime.RemoteObject | undefined =>
    ask<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression: `globalThis['${SLOT}'].${path}` }).result;
  const open = (object: Runtime.RemoteObject | undefined) =>
    ask<Runtime.GetPropertiesReturnType>('Runtime.getProperties', { objectId: object?.objectId, ownProperties: true });

  realm[SLOT] = slot;
  session.connect();
  try {
    const scopes = open(evaluate('code')).internalProperties?.find(({ name }) => name === '[[Scopes]]');
    const variables = (open(scopes?.value).result ?? [])
      .filter(({ value }) => value?.objectId && value.description !== 'Global')
      .flatMap(({ value }) => open(value).result ?? [])
      .filter(({ name }, index, all) => names.has(name) && all.findIndex((inner) => inner.name === name) === index);
    ask('Runtime.callFunctionOn', {
      objectId: evaluate('values')?.objectId,
      functionDeclaration: 'function (...values) { this.push(...values); }',
      arguments: variables.map(({ value }) =>
        value?.objectId ? { objectId: value.objectId } : { value: value?.value },
      ),
    });
    return slot.values;
  } finally {
    session.disconnect();
    delete realm[SLOT];
  }
}

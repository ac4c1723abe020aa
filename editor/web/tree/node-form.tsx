import type { ReactNode } from 'react';
import { Button } from '../../../inspector/web/parts/button.tsx';
import { wordsFor } from '../../text/completions.ts';
import type { OutlineNode } from '../../text/outline.ts';
import { declare } from '../../text/settings.ts';
import type { Port } from '../../text/vocabulary.ts';
import { entryAt, nodeAt } from '../../text/yaml/source.ts';
import { shown } from '../../text/yaml/values.ts';
import type { OpenFile } from '../open-file.ts';
import { useDialogs } from '../parts/dialogs.tsx';
import { Field } from '../parts/field.tsx';
import { useWorkspace } from '../workspace.ts';
import { applyEdit } from './actions.ts';

const undeclared = (name: string): Port => ({ name, type: 'any', required: false, description: '', role: 'input' });
const NAME: Port = {
  ...undeclared('name'),
  type: 'text',
  description: 'What logs and diagrams call it.',
  role: 'beside',
};

/** A field for each port that the node's type declares, and for each other one that is written. */
export function NodeForm({ file, node }: { file: OpenFile; node: OutlineNode }): ReactNode {
  const { places } = useWorkspace();
  const { askName } = useDialogs();
  const { format, sort } = file.picture;
  if (node.kind === 'blank') return <p>No node is here yet. Add one, or drag one here.</p>;
  const type = format?.typeOf(node.type);
  const hasName = sort === 'xml' || node.kind !== 'decorator';
  const declared = [...(type?.ports ?? []), ...(hasName ? [NAME] : [])];
  const others = Object.keys(node.ports).filter((name) => !declared.some((port) => port.name === name));
  const { picked, text } = file;
  const set = (port: Port, value: string): void => applyEdit(file, { kind: 'port', node: picked, port, value }, text);

  async function addPort(): Promise<void> {
    const name = await askName('The name of the port');
    const value = name && (await askName(`The value of ${name}`));
    if (name && value) set(undeclared(name), value);
  }

  return (
    <>
      <h3>{node.type}</h3>
      <p>{type?.summary.replaceAll('`', '')}</p>
      {[...declared, ...others.map(undeclared)].map((port) => (
        <Field
          key={`${port.role} ${port.name}`}
          {...port}
          {...(port.role === 'output' && { type: 'output: a key', required: false })}
          value={Object.hasOwn(node.ports, port.name) ? (node.ports[port.name] as string) : ''}
          words={port.role === 'output' ? [] : wordsFor(port, places)}
          onCommit={(value) => set(port, value)}
        />
      ))}
      {(!type || type.takesAnyPort || sort === 'xml') && <Button onClick={addPort}>Add a port</Button>}
    </>
  );
}

export function SubtreeForm({ file, name }: { file: OpenFile; name: string }): ReactNode {
  if (file.picture.sort !== 'tree' || file.isBroken || !entryAt(file.text, ['subtrees', name])) return null;
  return (
    <>
      <h3>The subtree {name}</h3>
      {['params', 'outputs'].map((key) => (
        <Field
          key={key}
          name={key}
          type="names, with commas between"
          value={shown(file.text, nodeAt(file.text, ['subtrees', name, key]))}
          onCommit={(names) => file.change((text) => declare(text, name, key, names))}
        />
      ))}
    </>
  );
}

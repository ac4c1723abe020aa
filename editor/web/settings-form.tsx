import type { ReactNode } from 'react';
import { isScalar } from 'yaml';
import { Button } from '../../inspector/web/parts/button.tsx';
import { Refusal } from '../text/lines.ts';
import { setInOrder, setTyped } from '../text/settings.ts';
import { entryAt, keysIn, nodeAt, type Path } from '../text/yaml/source.ts';
import { shown } from '../text/yaml/values.ts';
import type { OpenFile } from './open-file.ts';
import { useDialogs } from './parts/dialogs.tsx';
import { Field } from './parts/field.tsx';
import { useWorkspace } from './workspace.ts';

/** All of a mission that is no tree: its world, files, params and robots. */
export function SettingsForm({ file }: { file: OpenFile }): ReactNode {
  const { analysis, places } = useWorkspace();
  const { askName } = useDialogs();
  const { text } = file;
  if (file.isBroken) return null;

  const fieldAt = (path: Path, type = 'name or path'): ReactNode => {
    const name = String(path.at(-1));
    const declared =
      path[0] === 'params' ? undefined : analysis.vocabularies?.tree.keys.find((key) => key.name === name);
    return (
      <Field
        key={name}
        {...{ name, type, description: declared?.description ?? '' }}
        value={shown(text, nodeAt(text, path))}
        words={type === 'place' ? places : []}
        onCommit={(value) => file.change((now) => setTyped(now, path, value, type))}
      />
    );
  };
  const adder = (what: string, key: string): ReactNode => {
    async function add(): Promise<void> {
      const name = await askName(`The name of the ${what}`);
      if (name === undefined) return;
      file.change((now) => {
        if (entryAt(now, [key, name])) throw new Refusal(`There is a ${what} "${name}" already.`);
        return setInOrder(now, [key, name], '');
      });
    }
    return <Button onClick={add}>Add a {what}</Button>;
  };
  // A sentence with a comma in it must not turn into a list.
  const typeOfParam = (name: string): string => {
    const value = nodeAt(text, ['params', name]);
    return isScalar(value) && /,\s/.test(String(value.value)) ? 'text' : 'a value, or a list with commas';
  };
  const robotAt = (path: Path): ReactNode => [fieldAt([...path, 'model']), fieldAt([...path, 'start'], 'place')];
  const isAlone = entryAt(text, ['do']) !== undefined || entryAt(text, ['model']) !== undefined;

  return (
    <div className="form">
      {[fieldAt(['name'], 'text'), fieldAt(['use'], 'list of files'), fieldAt(['world']), fieldAt(['map'])]}
      <fieldset>
        <legend>Params</legend>
        {keysIn(nodeAt(text, ['params'])).map((name) => fieldAt(['params', name], typeOfParam(name)))}
        {adder('param', 'params')}
      </fieldset>
      {isAlone && robotAt([])}
      {keysIn(nodeAt(text, ['robots'])).map((name) => (
        <fieldset key={name}>
          <legend>{name}</legend>
          {robotAt(['robots', name])}
          {fieldAt(['robots', name, 'count'], 'whole number')}
        </fieldset>
      ))}
      <div className="row">
        {!isAlone && adder('robot', 'robots')}
        {adder('subtree', 'subtrees')}
      </div>
    </div>
  );
}

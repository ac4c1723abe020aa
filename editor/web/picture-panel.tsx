import type { ReactNode } from 'react';
import { Button } from '../../inspector/web/parts/button.tsx';
import { Panel } from '../../inspector/web/parts/panel.tsx';
import { isXmlFile } from '../text/picture.ts';
import { Chart, MachinePicture } from './machine/machine-picture.tsx';
import { StateForm } from './machine/state-form.tsx';
import type { OpenFile } from './open-file.ts';
import { focusPicture } from './parts/keyed-area.tsx';
import { ProblemList, problemsOfPicked } from './parts/problem-list.tsx';
import { PlacesPicture } from './places-picture.tsx';
import { SettingsForm } from './settings-form.tsx';
import { NodeForm, SubtreeForm } from './tree/node-form.tsx';
import { TreePicture } from './tree/tree-picture.tsx';
import { type Tab, useWorkspace } from './workspace.ts';

/** Each tree of a file, with the index of its root, and whether it holds the picked node. */
function treesOf({ picture, picked }: OpenFile) {
  let count = 0;
  return picture.trees.map((tree) => {
    const first = count;
    count += tree.nodes.length;
    return { tree, first, isPicked: first <= picked && picked < count };
  });
}

export function PicturePanel({ file }: { file: OpenFile }): ReactNode {
  const workspace = useWorkspace();
  const { tab, analysis } = workspace;
  const { machine, sort, trees } = file.picture;
  const tabOf = (key: string, name: string, to: Tab, isShown: boolean, picked?: number): ReactNode => (
    <Button
      key={key}
      className="quiet"
      aria-pressed={isShown}
      onClick={() => {
        if (picked !== undefined) file.pick(picked);
        workspace.update({ tab: to });
      }}
    >
      {name}
    </Button>
  );
  const tabs = (
    <nav className="tabs" aria-label="Pictures">
      {sort === 'tree' && trees.length > 0 && tabOf('settings', 'Mission', 'settings', tab === 'settings')}
      {treesOf(file).map(({ tree, first, isPicked }) =>
        tabOf(`tree ${first}`, tree.name, 'file', tab === 'file' && isPicked, first),
      )}
      {machine && tabOf('machine', machine.name || 'machine', 'file', tab === 'file', 0)}
      {analysis.scene && tabOf('places', 'Places', 'places', tab === 'places' || (tab === 'file' && sort === 'world'))}
      {analysis.machines?.map(({ name }) =>
        tabOf(`code ${name}`, `${name} (code)`, { machine: name }, Object(tab).machine === name),
      )}
    </nav>
  );
  return (
    <Panel name="Picture" className="picture-panel" heading={tabs}>
      {file.isBroken && <p className="remark">The text is broken. This is its last good picture.</p>}
      <Shown file={file} />
    </Panel>
  );
}

function Shown({ file }: { file: OpenFile }): ReactNode {
  const { tab, analysis } = useWorkspace();
  const { machine, sort } = file.picture;
  const picked = treesOf(file).find(({ isPicked }) => isPicked);
  const inCode = typeof tab === 'object' && analysis.machines?.find(({ name }) => name === tab.machine);
  if (inCode)
    return (
      <>
        <p className="remark">This machine is written in code, so it is only shown.</p>
        <Chart key={inCode.name} machine={inCode} picked={tab.state} />
      </>
    );
  if (analysis.scene && (tab === 'places' || sort === 'world')) return <PlacesPicture scene={analysis.scene} />;
  if (tab === 'settings' && sort === 'tree') return <SettingsForm file={file} />;
  if (machine) return <MachinePicture key={file.name} {...{ file, machine }} />;
  if (picked) return <TreePicture key={`${file.name} ${picked.tree.name}`} file={file} {...picked} />;
  if (file.text.replace(/^\s*#.*/gm, '').trim() === '') return <Templates file={file} />;
  return <p className="empty">{analysis.vocabularies ? 'This file has nothing to draw.' : 'Checking…'}</p>;
}

function Templates({ file }: { file: OpenFile }): ReactNode {
  const workspace = useWorkspace();
  const id = JSON.stringify(file.name.replace(/^.*\/|\.\w+$/g, ''));
  const isJson = /\.json$/i.test(file.name);
  const templates = isXmlFile(file.name)
    ? { tree: '<root BTCPP_format="4">\n  <BehaviorTree ID="Main"/>\n</root>\n' }
    : {
        mission: isJson ? '{ "version": 1 }\n' : 'version: 1\n',
        machine: isJson ? `{ "id": ${id}, "states": {} }\n` : `id: ${id}\nstates: {}\n`,
      };
  return (
    <div className="empty">
      {Object.entries(templates).map(([name, start]) => (
        <Button
          key={name}
          onClick={() => {
            file.change((text) => text.replace(/(?<=.)$/, '\n') + start);
            workspace.update({ tab: name === 'mission' ? 'settings' : 'file' });
          }}
        >
          Start a {name}
        </Button>
      ))}
    </div>
  );
}

export function DetailsPanel({ file }: { file: OpenFile }): ReactNode {
  const { tab } = useWorkspace();
  const { machine } = file.picture;
  const picked = treesOf(file).find(({ isPicked }) => isPicked);
  const node = picked?.tree.nodes[file.picked - picked.first];
  return (
    <Panel name="Details" className="filling">
      {tab !== 'file' || !(machine || node) ? (
        <p className="empty">A node or a state that you pick is filled in here.</p>
      ) : (
        // biome-ignore lint/a11y/noStaticElementInteractions: the key comes from a field within it.
        <div
          className="form"
          key={`${file.name} ${file.picked}`}
          onKeyDown={({ key }) => key === 'Escape' && focusPicture()}
        >
          <ul>
            <ProblemList file={file} problems={problemsOfPicked(file)} />
          </ul>
          {machine && <StateForm {...{ file, machine }} />}
          {node && <NodeForm {...{ file, node }} />}
          {picked && !node?.parent && <SubtreeForm file={file} name={picked.tree.name} />}
        </div>
      )}
    </Panel>
  );
}

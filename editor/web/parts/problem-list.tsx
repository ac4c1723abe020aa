import type { Diagnostic } from '@codemirror/lint';
import type { ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { Button } from '../../../inspector/web/parts/button.tsx';
import type { OpenFile } from '../open-file.ts';
import { useWorkspace } from '../workspace.ts';

/** Each leads to its place, and has a button for its did-you-mean. */
export function ProblemList({ file, problems }: { file: OpenFile; problems: readonly Diagnostic[] }): ReactNode {
  const workspace = useWorkspace();
  const show = (offset: number): void => {
    flushSync(() => workspace.update({ current: file }));
    file.moveCursor(offset);
    file.view.focus();
  };
  return problems.map(({ from, to, severity, message, actions = [] }) => (
    <li key={`${from} ${message}`} className="problem" data-status={severity === 'error' ? 'failure' : 'paused'}>
      <button type="button" className="link" onClick={() => show(from)}>
        {file.name}:{file.view.state.doc.lineAt(from).number}
      </button>
      <span>{message}</span>
      {actions.map(({ name, apply }) => (
        <Button key={name} onClick={() => apply(file.view, from, to)}>
          {name}
        </Button>
      ))}
    </li>
  ));
}

export const problemsOfPicked = ({ problems, picked }: OpenFile): Diagnostic[] =>
  problems.filter(({ item }) => item === picked);

/** The look of each node or state that has a problem, by its index. */
export const problemLooks = ({ problems }: OpenFile): Map<number, string> =>
  new Map(
    problems
      .toSorted((a, b) => b.severity.localeCompare(a.severity))
      .map(({ item, severity }) => [item, severity === 'error' ? 'failure' : 'warning']),
  );

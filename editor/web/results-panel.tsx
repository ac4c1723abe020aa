import type { ReactNode } from 'react';
import { Button } from '../../inspector/web/parts/button.tsx';
import { Panel } from '../../inspector/web/parts/panel.tsx';
import { useWorkspace } from './workspace.ts';

const DOING = { run: 'Running in simulation…', trials: 'Running trials…', verify: 'Verifying…' };

export function ResultsPanel(): ReactNode {
  const workspace = useWorkspace();
  const { trying, outcome } = workspace;
  if (!trying && !outcome) return null;
  const tools = trying ? (
    <Button className="quiet" onClick={() => workspace.cancel()}>
      Cancel
    </Button>
  ) : (
    <Button icon="close" className="quiet" title="Close" onClick={() => workspace.update({ outcome: undefined })} />
  );
  return (
    <Panel name="Results" className="results" tools={tools}>
      <div className="form" aria-live="polite">
        <p className="verdict" data-status={trying ? 'running' : outcome?.isOk ? 'success' : 'failure'}>
          {trying ? DOING[trying] : outcome?.summary}
        </p>
        {[...(outcome?.items.entries() ?? [])].map(([index, { message, details, leads, canInspect }]) => (
          <article key={index}>
            <b>{message}</b>
            {details.length > 0 && <p>{details.join('\n')}</p>}
            <div className="row">
              {leads.map((lead) => (
                <Button key={lead.label} onClick={() => workspace.follow(lead)}>
                  Show {lead.label}
                </Button>
              ))}
              {canInspect && <Button onClick={() => workspace.inspect(index)}>Open in the inspector</Button>}
            </div>
          </article>
        ))}
      </div>
    </Panel>
  );
}

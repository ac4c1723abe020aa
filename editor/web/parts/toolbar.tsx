import type { ReactNode } from 'react';
import { Button } from '../../../inspector/web/parts/button.tsx';

/** A name, the key that does the same in the picture, and what it does if it applies. */
export type Tool = readonly [name: string, key: string, action: (() => unknown) | undefined];

export const keysOf = (tools: readonly Tool[]) => Object.fromEntries(tools.map(([, key, action]) => [key, action]));

export function Toolbar({ tools }: { tools: readonly Tool[] }): ReactNode {
  return (
    <div className="tools">
      {tools.map(([name, key, action]) => (
        <Button key={name} title={`Key: ${key}`} aria-keyshortcuts={key} disabled={!action} onClick={action}>
          {name}
        </Button>
      ))}
    </div>
  );
}

import { type ReactNode, useState } from 'react';
import { Button } from './button.tsx';
import { Guard } from './guard.tsx';

interface Props {
  readonly name: string;
  readonly className: string;
  /** By default, its name. */
  readonly heading?: ReactNode;
  readonly tools?: ReactNode;
  readonly children: ReactNode;
}

/** A card with a heading, which can be made to fill the desk. */
export function Panel({ name, className, heading, tools, children }: Props): ReactNode {
  const [isLarge, setLarge] = useState(false);
  return (
    <section className={`panel ${className}`} aria-label={name} data-large={isLarge}>
      <header>
        {heading ?? <h2>{name}</h2>}
        <span className="spacer" />
        {tools}
        <Button
          icon={isLarge ? 'shrink' : 'grow'}
          className="quiet"
          title={isLarge ? 'Restore' : 'Enlarge'}
          onClick={() => setLarge(!isLarge)}
        />
      </header>
      <Guard>{children}</Guard>
    </section>
  );
}

import { Component, type ReactNode, useEffect, useState } from 'react';
import { Button } from './button.tsx';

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
  useEffect(() => {
    if (!isLarge) return;
    const restore = ({ key, defaultPrevented }: KeyboardEvent): void => {
      if (key === 'Escape' && !defaultPrevented && !document.querySelector(':popover-open')) setLarge(false);
    };
    window.addEventListener('keydown', restore);
    return () => window.removeEventListener('keydown', restore);
  }, [isLarge]);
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

/** A panel that cannot draw some value must not take the Stop button down with it. */
export class Guard extends Component<{ children: ReactNode }, { problem: string | undefined }> {
  override state = { problem: undefined };

  static getDerivedStateFromError(error: unknown): { problem: string } {
    return { problem: String(error) };
  }

  override render(): ReactNode {
    if (this.state.problem === undefined) return this.props.children;
    return (
      <p className="empty">
        This cannot be drawn: {this.state.problem}
        <Button onClick={() => this.setState({ problem: undefined })}>Try again</Button>
      </p>
    );
  }
}

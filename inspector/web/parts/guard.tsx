import { Component, type ReactNode } from 'react';
import { Button } from './button.tsx';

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

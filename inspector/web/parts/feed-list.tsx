import type { ReactNode } from 'react';

/** Rows that stay scrolled to their end, which is the time on show, until the viewer scrolls back. */
export const FeedList = ({ children }: { children: ReactNode }): ReactNode => (
  <div className="feed">
    <div>{children}</div>
  </div>
);

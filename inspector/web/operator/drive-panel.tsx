import { type ReactNode, useEffect, useState } from 'react';
import type { RobotView } from '../../model/operator-protocol.ts';
import type { Line } from './line.ts';
import { Pad, type Push } from './pad.tsx';

/** The shares of the base's top speed and top rate of turn at the pad's rim. */
const [FASTEST, SHARPEST] = [0.5, 0.35];

interface Props {
  readonly robot: RobotView;
  readonly line: Line;
  /** Why it cannot be driven, if it cannot. */
  readonly hindrance: string | undefined;
  /** If not, it takes no new press. */
  readonly isSettled: boolean;
}

export function DrivePanel({ robot: { name, isDrivenByHand }, line, hindrance, isSettled }: Props): ReactNode {
  const [push, setPush] = useState<Push>();
  const [isKept, setKept] = useState(false);

  useEffect(() => {
    const { ahead = 0, left = 0 } = push ?? {};
    const isHeld = !hindrance && (push || isKept);
    line.hold(isHeld ? { robot: name, forward: ahead * FASTEST, turn: left * SHARPEST } : undefined);
  }, [line, name, hindrance, push, isKept]);
  useEffect(() => () => line.hold(undefined), [line]);

  const resting = isKept ? 'The mission waits for the base' : 'Handing back to the mission';
  return (
    <section className="card drive" aria-label="Drive" data-hand={isDrivenByHand}>
      <Pad push={push} isDisabled={hindrance !== undefined || !(isSettled || push)} onPush={setPush} />
      <p>{hindrance ?? (!isDrivenByHand ? 'Hold to drive' : push ? 'Lift your finger to stop' : resting)}</p>
      <label>
        <input
          type="checkbox"
          checked={isKept}
          disabled={hindrance !== undefined && !isKept}
          onChange={({ target }) => setKept(target.checked)}
        />
        Keep the base when I let go
      </label>
    </section>
  );
}

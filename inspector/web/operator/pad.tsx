import { type PointerEvent, type ReactNode, useEffect, useRef } from 'react';

/** Where the pad is held, from -1 to 1 each way. */
export interface Push {
  readonly ahead: number;
  readonly left: number;
}

/** Shares of the pad's radius: how far the knob goes, and how near an axis counts as on it. */
const [REACH, SLACK] = [0.66, 0.15];
const KEYS: Readonly<Record<string, Push>> = {
  ArrowUp: { ahead: 1, left: 0 },
  ArrowDown: { ahead: -1, left: 0 },
  ArrowLeft: { ahead: 0, left: 1 },
  ArrowRight: { ahead: 0, left: -1 },
};

interface Props {
  readonly push: Push | undefined;
  readonly isDisabled: boolean;
  onPush(push: Push | undefined): void;
}

function pushAt({ clientX, clientY }: PointerEvent, { x, y, width, height }: DOMRect): Push {
  const [left, ahead] = [1 - (2 * (clientX - x)) / width, 1 - (2 * (clientY - y)) / height];
  const scale = Math.max(REACH, Math.hypot(left, ahead));
  const eased = (share: number): number => (Math.sign(share) * Math.max(0, Math.abs(share) - SLACK)) / (1 - SLACK);
  return { ahead: eased(ahead / scale), left: eased(left / scale) };
}

/** A joystick for one finger, a mouse or the arrow keys. After anything that could hide a lift, it needs a new press. */
export function Pad({ push, isDisabled, onPush }: Props): ReactNode {
  /** The pointer's id or the key. */
  const holder = useRef<number | string>(undefined);
  /** Where the pad was at the press. A question that shifts it must not turn the robot round. */
  const area = useRef(new DOMRect());
  const hold = (by: number | string, wanted: Push | undefined): void => {
    if (isDisabled || !wanted || (holder.current ?? by) !== by) return;
    holder.current = by;
    onPush(wanted);
  };
  const lift = (by = holder.current): void => {
    if (by !== holder.current) return;
    holder.current = undefined;
    onPush(undefined);
  };

  useEffect(() => {
    const listening = new AbortController();
    for (const type of ['blur', 'visibilitychange', 'pagehide'])
      window.addEventListener(type, () => lift(), { signal: listening.signal });
    if (isDisabled) lift();
    return () => listening.abort();
  });

  const [x, y] = [-(push?.left ?? 0) * REACH * 100, -(push?.ahead ?? 0) * REACH * 100];
  return (
    <div className="pad">
      <button
        type="button"
        aria-label="Hold to drive"
        aria-pressed={push !== undefined}
        disabled={isDisabled}
        onPointerDown={(event) => {
          if (event.button !== 0 || holder.current !== undefined) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          area.current = event.currentTarget.getBoundingClientRect();
          hold(event.pointerId, pushAt(event, area.current));
        }}
        onPointerMove={(event) =>
          holder.current === event.pointerId && hold(event.pointerId, pushAt(event, area.current))
        }
        onPointerUp={({ pointerId }) => lift(pointerId)}
        onLostPointerCapture={({ pointerId }) => lift(pointerId)}
        onContextMenu={(event) => event.preventDefault()}
        onKeyDown={(event) => {
          if (event.key in KEYS) event.preventDefault();
          if (!event.repeat) hold(event.key, KEYS[event.key]);
        }}
        onKeyUp={({ key }) => lift(key)}
        onBlur={() => lift()}
      >
        <svg viewBox="-100 -100 200 200" aria-hidden="true">
          <circle className="ring" r="54" />
          {[0, 90, 180, 270].map((angle) => (
            <path key={angle} d="M-9-73l9-9 9 9" transform={`rotate(${angle})`} />
          ))}
          <circle className="knob" r="29" style={{ translate: `${x}px ${y}px` }} />
        </svg>
      </button>
    </div>
  );
}

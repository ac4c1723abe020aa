import { type PointerEvent, type ReactNode, useRef, useState } from 'react';
import { KeyedArea, type Keys } from './keyed-area.tsx';

/** Pixels that the pointer must move before a press is a drag. */
const LEAST_DRAG = 5;

export interface Drag {
  readonly source: string;
  readonly target: string;
  /** Where the pointer is on the target, from 0 at its top to 1 at its bottom. */
  readonly depth: number;
  readonly isShifted: boolean;
}

interface Props {
  readonly label: string;
  /** The data attribute that names each part that can be dragged. */
  readonly part: 'node' | 'state';
  readonly keys: Keys;
  readonly told: string;
  readonly onDrop: (drag: Drag) => void;
  readonly children: (drag: Drag | undefined) => ReactNode;
}

/** Holds a canvas, and adds dragging from one part to another. */
export function Stage({ label, part, keys, told, onDrop, children }: Props): ReactNode {
  const press = useRef<{ source: string; x: number; y: number }>(undefined);
  const [drag, setDrag] = useState<Drag & { line: string }>();
  const partAt = ({ target }: PointerEvent): SVGElement | null => (target as Element).closest(`g[data-${part}]`);

  const move = (event: PointerEvent): void => {
    const { clientX, clientY, currentTarget, buttons, shiftKey: isShifted } = event;
    if (buttons !== 1) press.current = undefined;
    if (!press.current) return;
    // The canvas would scroll under the pointer.
    event.stopPropagation();
    const { source, x, y } = press.current;
    if (!drag && Math.hypot(clientX - x, clientY - y) < LEAST_DRAG) return;
    const [over, corner] = [partAt(event), currentTarget.getBoundingClientRect()];
    const { top = 0, height = 1 } = over?.getBoundingClientRect() ?? {};
    const line = `M${x - corner.x} ${y - corner.y}L${clientX - corner.x} ${clientY - corner.y}`;
    setDrag({ source, target: over?.dataset[part] ?? '', depth: (clientY - top) / height, isShifted, line });
  };
  const release = (): void => {
    press.current = undefined;
    setDrag(undefined);
  };

  return (
    <KeyedArea
      {...{ label, told }}
      keys={{ ...keys, Escape: release }}
      onPointerDown={(event) => {
        const source = partAt(event)?.dataset[part];
        press.current = source === undefined ? undefined : { source, x: event.clientX, y: event.clientY };
      }}
      onPointerMoveCapture={move}
      onPointerLeave={release}
      onPointerUp={() => {
        release();
        if (drag && drag.target !== drag.source) onDrop(drag);
      }}
    >
      {children(drag)}
      {drag && (
        <svg className="band" aria-hidden="true">
          <path d={drag.line} />
        </svg>
      )}
    </KeyedArea>
  );
}

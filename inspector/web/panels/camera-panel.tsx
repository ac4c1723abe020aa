import { type ReactNode, useEffect, useRef, useState } from 'react';
import { channel, type EventOf } from '../../../core/contracts/channels.ts';
import type { MissionDescription } from '../../../core/contracts/description.ts';
import type { Mark, Overlay } from '../../../core/contracts/reports.ts';
import { hasNumbers } from '../../../core/values/samples.ts';
import { during, type History, lastUpTo } from '../../model/history.ts';
import { silentSince } from '../../model/silence.ts';
import { ago, toneOf } from '../format.ts';
import { Panel } from '../parts/panel.tsx';
import { useSize } from '../parts/use-size.ts';
import { useSession } from '../session.ts';
import { isStoredFrame, type StoredFrame, type ToPainter } from './picture.ts';

interface Camera {
  readonly robot: string;
  readonly sensor: string;
}

type Sample = EventOf<'sample'> & { readonly value: StoredFrame };

/** Seconds after a frame's arrival within which a detector may report on it. */
const SLOWEST_DETECTOR = 2;

/** Those whose kinds give frames, and any other sensor whose samples are frames. */
export function camerasOf({ robots }: MissionDescription, dense: History): Camera[] {
  const seen = dense.all('sample').flatMap(([first]) => (isStoredFrame(first.value) ? first : []));
  return robots.flatMap(({ name: robot, devices }) => {
    const named = Object.entries(devices ?? {}).flatMap(([name, { frames }]) => (frames ? name : []));
    const sensors = new Set([...named, ...seen.flatMap((sample) => (sample.robot === robot ? sample.sensor : []))]);
    return [...sensors].map((sensor) => ({ robot, sensor }));
  });
}

/** For each name that is reported, the newest marks that are about this frame. */
function marksOn(sample: Sample, dense: History, t: number): Mark[] {
  return dense.all('report').flatMap((reports) => {
    if (reports[0].robot !== sample.robot) return [];
    const overlays = during(reports, sample.t, Math.min(t, sample.t + SLOWEST_DETECTOR))
      .flatMap((report) => (report.t >= sample.t ? ((report.value as Partial<Overlay> | null) ?? []) : []))
      .filter(
        ({ time = sample.value.time, camera = sample.sensor }) =>
          time === sample.value.time && camera === sample.sensor,
      );
    const marks = overlays.at(-1)?.marks;
    return Array.isArray(marks) ? marks.filter(isMark) : [];
  });
}

/** Paints the wanted frame as soon as the last is done, and so skips those that it has no time for. */
function usePainter(description: MissionDescription, wanted: Sample | undefined, room: number) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [painter, setPainter] = useState<Worker>();
  const [shown, setShown] = useState<{ sample: Sample; stride: number; problem?: string }>();
  const isBusy = useRef(false);
  const stride = Math.max(1, Math.round((wanted?.value.width ?? 0) / (room * devicePixelRatio)));

  useEffect(() => {
    const worker = new Worker(new URL('./painter.ts', import.meta.url), { type: 'module' });
    worker.postMessage({ description } satisfies ToPainter);
    isBusy.current = false;
    setPainter(worker);
    return () => worker.terminate();
  }, [description]);

  useEffect(() => {
    if (!painter || !wanted || room === 0 || isBusy.current) return;
    if (wanted === shown?.sample && stride === shown.stride) return;
    isBusy.current = true;
    painter.onmessage = ({ data }: MessageEvent<ImageBitmap | string>) => {
      isBusy.current = false;
      if (typeof data !== 'string' && canvas.current) {
        Object.assign(canvas.current, { width: data.width, height: data.height });
        canvas.current.getContext('bitmaprenderer')?.transferFromImageBitmap(data);
      }
      setShown({ sample: wanted, stride, ...(typeof data === 'string' && { problem: data }) });
    };
    painter.postMessage({ frame: wanted.value, stride } satisfies ToPainter);
  }, [painter, wanted, shown, stride, room]);

  return { canvas, ...(wanted && shown) };
}

export function CameraPanel({ robot, sensor }: Camera): ReactNode {
  const session = useSession();
  const { known, t, status } = session;
  const [frame, size] = useSize<HTMLDivElement>();
  const frames = known.dense.of<'sample'>(channel('sample', robot, sensor));
  const latest = lastUpTo(frames, t);
  const isStale = latest && (silentSince(frames, t) ?? session.staleSince(robot)) !== undefined;
  const { canvas, sample, problem } = usePainter(
    status.description,
    isStoredFrame(latest?.value) ? (latest as Sample) : undefined,
    size.width,
  );
  const { width = 4, height = 3 } = sample?.value ?? {};
  const unit = Math.max(width / size.width, height / size.height);
  const heading = (
    <h2>
      <span className={`owner ${toneOf(status.description, robot)}`}>{robot}</span> {sensor}
    </h2>
  );
  const age = isStale && (
    <em className="age">{latest.t < t - 1 ? `last frame ${ago(t - latest.t)}` : 'as last seen'}</em>
  );
  return (
    <Panel name={`${robot} ${sensor}`} className="camera" heading={heading} tools={age}>
      <div
        className="picture"
        ref={frame}
        style={{ aspectRatio: width / height }}
        data-time={sample?.value.time}
        data-stale={isStale}
      >
        <canvas ref={canvas} hidden={!sample || problem !== undefined} />
        {sample && size.width > 0 && (
          <svg aria-label="Detections" viewBox={`-0.5 -0.5 ${width} ${height}`}>
            {[...marksOn(sample, known.dense, t).entries()].map(([index, mark]) => (
              <MarkShape key={index} mark={mark} unit={unit} />
            ))}
          </svg>
        )}
        {(!sample || problem) && (
          <p className="empty">{problem ? `No picture: ${problem}.` : 'No frame at this time.'}</p>
        )}
      </div>
    </Panel>
  );
}

/** Reports are users' own values, so a mark that is malformed is passed over. */
function isMark(value: unknown): value is Mark {
  const { shape, through } = (value ?? {}) as Record<string, unknown>;
  if (shape === 'line')
    return Array.isArray(through) && through.length > 0 && through.every((point) => hasNumbers(point, 'u', 'v'));
  return shape === 'box'
    ? hasNumbers(value, 'u', 'v', 'width', 'height')
    : shape === 'point' && hasNumbers(value, 'u', 'v');
}

function outlineOf(mark: Mark, unit: number): { d: string; u: number; top: number; bottom: number } {
  if (mark.shape === 'line') {
    const { u, v } = mark.through[0] ?? { u: 0, v: 0 };
    return { d: `M${mark.through.map((point) => `${point.u} ${point.v}`).join('L')}`, u, top: v, bottom: v };
  }
  const { u, v } = mark;
  if (mark.shape === 'point') {
    const r = 4 * unit;
    return { d: `M${u - r} ${v}a${r} ${r} 0 1 0 0-.01`, u, top: v - r, bottom: v + r };
  }
  const { width, height } = mark;
  return {
    d: `M${u - width / 2} ${v - height / 2}h${width}v${height}h${-width}z`,
    u,
    top: v - height / 2,
    bottom: v + height / 2,
  };
}

/** `unit` is the size of one of the screen's pixels in the picture's. */
function MarkShape({ mark, unit }: { mark: Mark; unit: number }): ReactNode {
  const { d, u, top, bottom } = outlineOf(mark, unit);
  return (
    <g className="mark">
      <path className="halo" d={d} />
      <path d={d} />
      <text
        x={u}
        y={top > 22 * unit ? top - 7 * unit : bottom + 15 * unit}
        fontSize={11.5 * unit}
        strokeWidth={3 * unit}
      >
        {mark.label === undefined ? '' : String(mark.label)}
      </text>
    </g>
  );
}

import type { Frame, Pose, Scan } from '../core/device-kinds.ts';
import type { RunEvent } from '../core/event-log.ts';
import { rgbOf } from '../core/frame-bytes.ts';
import { isFrame, isPose, isScan } from '../core/sample-shapes.ts';
import { fromBase64, toBase64 } from './exact-json.ts';
import type { RecordedDevice } from './header.ts';

export type SchemaName = 'PoseInFrame' | 'PosesInFrame' | 'LaserScan' | 'CompressedImage' | 'RawImage';

/** A message in one of Foxglove's schemas. `event` holds what the schema has no room for, so nothing is lost. */
export interface Dressed {
  readonly schema: SchemaName;
  readonly message: { readonly event: RunEvent } & Readonly<Record<string, unknown>>;
}

type Sample = Extract<RunEvent, { type: 'sample' }>;

/** An event as Foxglove can show it, if it is a pose, a scan or a real picture. */
export function dress(event: RunEvent, device: Pick<RecordedDevice, 'kind' | 'spec'> | undefined): Dressed | undefined {
  if (event.type === 'truth') return dressed('PosesInFrame', event, 'world', { poses: event.bodies.map(poseOf) });
  if (event.type !== 'sample' || !device) return undefined;
  const { robot, value } = event;
  if (device.kind === 'pose' && isPose(value)) return dressed('PoseInFrame', event, 'world', { pose: poseOf(value) });
  if (device.kind === 'odometry' && isPose(value))
    return dressed('PoseInFrame', event, `${robot}/odometry`, { pose: poseOf(value) });
  if (device.kind === 'laser' && isScan(value)) return dressScan(event, value, device.spec);
  return device.kind === 'camera' && isFrame(value) && !('recipe' in value) ? dressFrame(event, value) : undefined;
}

/** The event that a stored message holds, whether it was dressed or not. */
export function undress(message: Readonly<Record<string, unknown>>): RunEvent {
  if (!('frame_id' in message)) return message as RunEvent;
  const { event, ranges, data, format } = message as {
    event: Sample;
    ranges?: number[];
    data?: string;
    format?: string;
  };
  const rest = ranges ? { ranges } : data !== undefined && { [format ? 'jpeg' : 'rgb']: fromBase64(data) };
  return rest ? { ...event, value: { ...(event.value as object), ...rest } } : event;
}

function dressed(schema: SchemaName, event: RunEvent, frame: string, fields: object): Dressed {
  const sec = Math.floor(event.t);
  const timestamp = { sec, nsec: Math.round((event.t - sec) * 1e6) * 1000 };
  return { schema, message: { timestamp, frame_id: frame, ...fields, event } };
}

function dressScan(event: Sample, scan: Scan, spec: unknown): Dressed {
  const { ranges, firstAngle, angleStep } = scan;
  // Which way the laser faces is in its angles already.
  const { at } = (spec ?? scan) as { at?: object };
  // The ranges are stored once. Their key stays, to keep the order of the fields.
  return dressed('LaserScan', { ...event, value: { ...scan, ranges: null } }, event.robot, {
    pose: poseOf({ x: 0, y: 0, ...at, heading: 0 }),
    start_angle: firstAngle,
    end_angle: firstAngle + angleStep * (ranges.length - 1),
    ranges,
    intensities: [],
  });
}

function dressFrame(event: Sample, frame: Frame): Dressed {
  const { width, height, time, jpeg } = frame;
  const [bare, id] = [{ ...event, value: { width, height, time } }, `${event.robot}/${event.sensor}`];
  if (jpeg) return dressed('CompressedImage', bare, id, { data: toBase64(jpeg), format: 'jpeg' });
  const rgb = rgbOf(frame);
  return dressed('RawImage', bare, id, { width, height, encoding: 'rgb8', step: width * 3, data: toBase64(rgb) });
}

const poseOf = ({ x, y, z = 0, heading }: Pose & { readonly z?: number }): object => ({
  position: { x, y, z },
  orientation: { x: 0, y: 0, z: Math.sin(heading / 2), w: Math.cos(heading / 2) },
});

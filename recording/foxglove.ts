import type { RunEvent } from '../core/kernel/event-log.ts';
import type { Frame } from '../core/values/frame.ts';
import type { Pose } from '../core/values/pose.ts';
import { rgbOf } from '../core/values/rgb.ts';
import { hasNumbers, isFrame, isPose, isScan, type Scan } from '../core/values/samples.ts';
import { recipeOf } from '../sim/camera/frame.ts';
import { fromBase64, toBase64 } from './exact-json.ts';
import type { RecordedDevice } from './header.ts';

export const WORLD = 'world';
/**
 * The range of a beam with no return. JSON has no infinity, and the schema allows only numbers. Viewers keep ranges as
 * 32-bit floats, in which this is infinite, so they draw nothing. A `null` would become a hit at 0 m.
 */
const NO_RETURN = 1e39;

export type SchemaName =
  | 'FrameTransform'
  | 'CameraCalibration'
  | 'PoseInFrame'
  | 'PosesInFrame'
  | 'LaserScan'
  | 'CompressedImage'
  | 'RawImage';

/** A message in one of Foxglove's schemas. `event` holds what the schema has no room for, so nothing is lost. */
export interface FoxgloveMessage {
  readonly schema: SchemaName;
  readonly message: { readonly event: RunEvent } & Readonly<Record<string, unknown>>;
}

type Sample = Extract<RunEvent, { type: 'sample' }>;

/** An event as Foxglove can show it, if it is a pose, a scan or a real picture. */
export function toFoxglove(
  event: RunEvent,
  device: Pick<RecordedDevice, 'kind' | 'spec'> | undefined,
): FoxgloveMessage | undefined {
  if (event.type === 'truth' && event.bodies.every(isBody))
    return inSchema('PosesInFrame', event, WORLD, { poses: event.bodies.map(poseOf) });
  if (event.type !== 'sample' || !device) return undefined;
  const { robot, value } = event;
  if (device.kind === 'pose' && isPose(value)) return inSchema('PoseInFrame', event, WORLD, { pose: poseOf(value) });
  if (device.kind === 'odometry' && isPose(value))
    return inSchema('PoseInFrame', event, `${robot}/odometry`, { pose: poseOf(value) });
  if (isScan(value)) return scanMessage(event, value, device.spec);
  return isFrame(value) && !recipeOf(value) ? imageMessage(event, value) : undefined;
}

/** The event that a stored message holds, whether that is in one of Foxglove's schemas or not. */
export function fromFoxglove(message: Readonly<Record<string, unknown>>): RunEvent {
  if (!('frame_id' in message)) return message as RunEvent;
  const { event, ranges, data, format } = message as {
    event: Sample;
    ranges?: number[];
    data?: string;
    format?: string;
  };
  // Ranges that `NO_RETURN` cannot stand for are in the event itself.
  if (ranges && (event.value as Partial<Scan>).ranges) return event;
  const rest = ranges
    ? { ranges: ranges.map((range) => (range === NO_RETURN ? Infinity : range)) }
    : data !== undefined && { [format ? 'jpeg' : 'rgb']: fromBase64(data) };
  return rest ? { ...event, value: { ...(event.value as object), ...rest } } : event;
}

export function timestampOf(seconds: number): { sec: number; nsec: number } {
  const microseconds = Math.round(seconds * 1e6);
  return { sec: Math.floor(microseconds / 1e6), nsec: (microseconds % 1e6) * 1000 };
}

export const isBody = (body: unknown): boolean => hasNumbers(body, 'x', 'y', 'z', 'heading');

function inSchema(schema: SchemaName, event: RunEvent, frame: string, fields: object): FoxgloveMessage {
  return { schema, message: { timestamp: timestampOf(event.t), frame_id: frame, ...fields, event } };
}

function scanMessage(event: Sample, scan: Scan, spec: unknown): FoxgloveMessage {
  const { ranges, firstAngle, angleStep } = scan;
  // Which way the laser faces is in its angles already.
  const at = [(spec as Partial<Scan> | undefined)?.at, scan.at].find((it) => hasNumbers(it, 'x', 'y'));
  const isReturn = (range: number): boolean => typeof range === 'number' && Math.abs(range) < NO_RETURN;
  const shown = Array.from(ranges, (range) => (isReturn(range) ? range : NO_RETURN));
  const isLossless = shown.every((range, beam) => range !== NO_RETURN || ranges[beam] === Infinity);
  // The ranges are stored once. Their key stays, to keep the order of the fields.
  return inSchema('LaserScan', isLossless ? { ...event, value: { ...scan, ranges: null } } : event, event.robot, {
    pose: poseOf({ x: 0, y: 0, ...at, heading: 0 }),
    start_angle: firstAngle,
    end_angle: firstAngle + angleStep * (ranges.length - 1),
    ranges: shown,
    intensities: [],
  });
}

function imageMessage(event: Sample, frame: Frame): FoxgloveMessage {
  const { width, height, time, jpeg, depths } = frame;
  const [bare, id] = [
    { ...event, value: { width, height, time, ...(depths && { depths }) } },
    `${event.robot}/${event.sensor}`,
  ];
  if (jpeg) return inSchema('CompressedImage', bare, id, { data: toBase64(jpeg), format: 'jpeg' });
  const rgb = rgbOf(frame);
  return inSchema('RawImage', bare, id, { width, height, encoding: 'rgb8', step: width * 3, data: toBase64(rgb) });
}

export const poseOf = ({
  x,
  y,
  z,
  heading,
}: Pose & { readonly z?: number }): { position: object; orientation: object } => ({
  position: { x, y, z: Number.isFinite(z) ? z : 0 },
  orientation: { x: 0, y: 0, z: Math.sin(heading / 2), w: Math.cos(heading / 2) },
});

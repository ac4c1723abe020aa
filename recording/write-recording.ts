import { crc32 } from 'node:zlib';
import {
  CameraCalibration,
  CompressedImage,
  FrameTransform,
  LaserScan,
  PoseInFrame,
  PosesInFrame,
  RawImage,
} from '@foxglove/schemas/jsonschema.js';
import zstd from '@foxglove/wasm-zstd';
import { densityOf, isStandingReport } from '../core/contracts/channels.ts';
import type { RobotDescription } from '../core/contracts/description.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import { recipeOf } from '../sim/camera/frame.ts';
import { stringifyStrict } from './exact-json.ts';
import type { Sink } from './file-sink.ts';
import { type SchemaName, toFoxglove } from './foxglove.ts';
import {
  COPIES,
  type Header,
  type Keyframe,
  LIBRARY,
  METADATA,
  type RecordedResult,
  type StoredEvent,
} from './header.ts';
import { type Channel, McapWriter, type Stream } from './mcap-writer.ts';
import { Placement } from './placement.ts';

const SCHEMAS = { CameraCalibration, CompressedImage, FrameTransform, LaserScan, PoseInFrame, PosesInFrame, RawImage };
/** Bytes between two flushes. They start small, so that a short file that is cut off still holds something. */
const BATCH = { first: 1 << 12, largest: 1 << 18 };
const LARGEST_EVENT = 32 << 20;
/** Seconds between two poses of one body in the overview. */
const OVERVIEW_PERIOD = 0.5;

/** Turns a run's events into a recording. Each method throws if the sink does. */
export class RecordingWriter {
  readonly #mcap: McapWriter;
  readonly #devices: ReadonlyMap<string, Header['robots'][number]['devices']>;
  readonly #described: ReadonlyMap<string, RobotDescription['devices']>;
  readonly #placement: Placement;
  readonly #channels = new Map<string, Channel>();
  readonly #overviewDue = new Map<Channel, number>();
  #sequence = 0;
  #batch = BATCH.first;

  static async start(sink: Sink, header: Header): Promise<RecordingWriter> {
    await zstd.isLoaded;
    return new RecordingWriter(sink, header);
  }

  /** For a file of a series, which has a mark after its writer's name, and shares the robots' places with the others. */
  constructor(sink: Sink, header: Header, { mark = '', placement = new Placement(header) } = {}) {
    this.#mcap = new McapWriter(sink, `${LIBRARY} ${header.marsupial} ${mark}`.trim());
    this.#placement = placement;
    placement.beginFile();
    this.#devices = new Map(header.robots.map(({ name, devices }) => [name, devices]));
    this.#described = new Map(header.plan.robots.map(({ name, devices }) => [name, devices]));
    this.#addMetadata(METADATA.header, header, { version: String(header.version) });
  }

  get size(): number {
    return this.#mcap.size;
  }

  /** Copies what an earlier file holds and what is still in force at the time `t`, such as a machine's state. */
  carryOver(events: Iterable<RunEvent>, t: number): void {
    for (const event of events)
      this.#mcap.addMessage(this.#channel(COPIES.inForce, 'sparse'), 0, t, stringifyStrict(withoutBlanks(event)));
  }

  add(given: StoredEvent): void {
    const event = withoutBlanks(given);
    // A service's stream has no device, and is named after its kind.
    const device =
      event.type === 'sample'
        ? event.derived
          ? { kind: event.sensor }
          : this.#devices.get(event.robot)?.[event.sensor]
        : undefined;
    const { schema, message = withRecipe(event) } = toFoxglove(event, device) ?? {};
    const json = stringifyStrict(message);
    if (json.length > LARGEST_EVENT) throw new RangeError(`a ${event.type} is over ${LARGEST_EVENT >> 20} MiB`);
    for (const extra of this.#placement.follow(event, device)) {
      const topic = extra.schema === 'FrameTransform' ? '/tf' : `${topicOf(event)}/calibration`;
      this.#mcap.addMessage(this.#channel(topic, 'viewer', extra.schema), 0, event.t, stringifyStrict(extra.message));
    }
    const channel = this.#channel(topicOf(event), densityOf(event), schema, event);
    this.#mcap.addMessage(channel, this.#sequence, event.t, json);
    this.#sequence = (this.#sequence + 1) >>> 0;
    if (schema === 'PoseInFrame' || schema === 'PosesInFrame') this.#addPoseToOverview(channel, event);
    else if (isStandingReport(event)) this.#addToOverview(event);
    if (this.#mcap.bytesWaiting < this.#batch) return;
    this.#batch = Math.min(this.#batch * 2, BATCH.largest);
    this.flush();
  }

  /** Of a file's keyframes, the last counts. */
  addKeyframe(keyframe: Omit<Keyframe, 'after'>): void {
    this.#addMetadata(METADATA.keyframe, { ...keyframe, after: this.#sequence }, {});
  }

  flush(): void {
    this.#mcap.flush();
  }

  end(result: RecordedResult): void {
    this.#endWith(METADATA.result, result);
  }

  /** Ends the file while the run goes on, in a file of that name beside it. */
  continueIn(file: string): void {
    this.#endWith(METADATA.continued, { file });
  }

  #endWith(name: string, value: object): void {
    this.#addMetadata(name, value, { events: String(this.#sequence) });
    this.#mcap.end();
  }

  #addMetadata(name: string, value: object, others: Readonly<Record<string, string>>): void {
    const json = stringifyStrict(value);
    this.#mcap.addMetadata(name, { ...others, json, crc: String(crc32(json)) });
  }

  #addPoseToOverview(source: Channel, event: RunEvent): void {
    if (event.t < (this.#overviewDue.get(source) ?? 0)) return;
    this.#overviewDue.set(source, (Math.floor(event.t / OVERVIEW_PERIOD) + 1) * OVERVIEW_PERIOD);
    this.#addToOverview(event);
  }

  #addToOverview(event: RunEvent): void {
    this.#mcap.addMessage(this.#channel(COPIES.overview, 'sparse'), 0, event.t, stringifyStrict(event));
  }

  #channel(topic: string, density: Stream, schema?: SchemaName, event?: RunEvent): Channel {
    const key = `${schema} ${topic}`;
    let channel = this.#channels.get(key);
    if (!channel) {
      const declared = event && 'robot' in event ? declaredSchema(event, this.#described.get(event.robot)) : undefined;
      const own = schema ? { name: `foxglove.${schema}`, json: SCHEMAS[schema] } : declared;
      channel = this.#mcap.addChannel(topic, density, own);
      this.#channels.set(key, channel);
    }
    return channel;
  }
}

/** The schema of a device's samples or commands, by its kind. Foxglove refuses a property that has no single type. */
function declaredSchema(
  event: RunEvent,
  devices: RobotDescription['devices'],
): { name: string; json: object } | undefined {
  if (event.type !== 'sample' && event.type !== 'command') return undefined;
  const [role, key] = event.type === 'sample' ? ['sensor', 'value'] : ['actuator', 'command'];
  const device = devices?.[event.type === 'sample' ? event.sensor : event.actuator];
  const fields = Object.entries(device?.[event.type] ?? {});
  if (fields.length === 0) return undefined;
  const parts = Object.fromEntries(
    fields.map(([field, { type, unit }]) => [field, { type, description: unit || undefined }]),
  );
  const [text, t] = [{ type: 'string' }, { type: 'number', description: 's' }];
  const properties = {
    type: text,
    t,
    robot: text,
    [role]: text,
    [key]: parts[''] ?? { type: 'object', properties: parts },
  };
  return { name: `marsupial.${device?.kind}.${event.type}`, json: { type: 'object', properties } };
}

function topicOf(event: RunEvent): string {
  if (!('robot' in event)) return `/${event.type}`;
  const device = event.type === 'sample' ? event.sensor : event.type === 'command' ? event.actuator : undefined;
  return `/${escaped(event.robot)}/${event.type}${device === undefined ? '' : `/${escaped(device)}`}`;
}

const escaped = (name: string): string => name.replace(/[%/]/g, encodeURIComponent);

/** A field of the event itself that is `undefined` reads the same when it is left out. */
function withoutBlanks(event: StoredEvent): StoredEvent {
  const kept: Record<string, unknown> = {};
  for (const key in event)
    if (event[key as keyof StoredEvent] !== undefined) kept[key] = event[key as keyof StoredEvent];
  return kept as StoredEvent;
}

/** A simulated frame is stored as its recipe. */
function withRecipe(event: RunEvent): RunEvent {
  if (event.type !== 'sample') return event;
  const recipe = recipeOf(event.value);
  return recipe ? { ...event, value: { ...(event.value as object), recipe } } : event;
}

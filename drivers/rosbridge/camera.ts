import type { Frame } from '../../core/values/frame.ts';
import type { CameraSpec } from '../../devices/specs.ts';
import { packDepths, withDepths } from '../../protocols/depths.ts';
import { frameFromJpeg } from '../../protocols/jpeg.ts';
import { type DepthPicture, readCompressedDepth, readDepthImage } from '../../protocols/ros-depth.ts';
import { readCompressedImage, readStamp } from '../../protocols/ros-messages.ts';
import { cameraOf } from '../camera.ts';
import type { Bridge, Endpoint } from './endpoint.ts';
import type { Topic } from './settings.ts';
import { subscription } from './subscription.ts';

/** Seconds between the stamps of a colour picture and of a depth picture that belong together: half a frame at 25 Hz. */
const MOST_SKEW = 0.02;
/** Colour pictures that wait for their depths, which are larger and come later: a second's worth. */
const MOST_WAITING = 30;
/** Depth pictures in a row that may find no partner. */
const MOST_UNPAIRED = 5;
/** The share by which two pictures may differ in shape, and still show one view. */
const SAME_SHAPE = 0.01;
const USUAL_DEPTH_RANGE = 10;
const COMPRESSED = 'sensor_msgs/msg/CompressedImage';

export function cameraSpecOf({ width = 640, height = 480, period = 0.1, ...topic }: Topic): CameraSpec {
  const spec = cameraOf({ ...topic, width, height, period }).spec as CameraSpec;
  return topic.depth ? { ...spec, depthRange: topic.depthRange ?? USUAL_DEPTH_RANGE } : spec;
}

/** A topic of JPEG pictures, and perhaps one of depths that are registered to them. */
export function camera(topic: Topic, bridge: Bridge): Endpoint {
  const spec = cameraSpecOf(topic);
  const publish = (jpeg: Uint8Array, depths?: Uint8Array): void =>
    bridge.publish((now: number): Frame => withDepths(frameFromJpeg(jpeg, now - spec.latency), depths));
  const colours = { topic: topic.topic, type: COMPRESSED };
  if (!topic.depth)
    return subscription({ ...colours, period: spec.period }, bridge, (message) => publish(jpegIn(message, spec)));

  let waiting: { readonly stamp: number; readonly jpeg: Uint8Array }[] = [];
  let newest: { readonly stamp: number; readonly depths: Uint8Array } | undefined;
  let unpaired = 0;
  const pair = (): void => {
    const { stamp = Number.NaN, depths } = newest ?? {};
    // Of two with the same stamp, as from a camera that stamps nothing, the newer one wins.
    const [nearest] = waiting.toReversed().sort((a, b) => Math.abs(a.stamp - stamp) - Math.abs(b.stamp - stamp));
    if (!nearest || !(Math.abs(nearest.stamp - stamp) <= MOST_SKEW)) return;
    [waiting, newest, unpaired] = [waiting.slice(waiting.indexOf(nearest) + 1), undefined, 0];
    publish(nearest.jpeg, depths);
  };
  // The server would thin the two topics out of step, so every colour picture is asked for.
  const colour = subscription(colours, bridge, (message) => {
    waiting = [...waiting.slice(1 - MOST_WAITING), { stamp: readStamp(message), jpeg: jpegIn(message, spec) }];
    pair();
  });
  const isCompressed = topic.depth.endsWith('/compressedDepth');
  const source = { topic: topic.depth, type: isCompressed ? COMPRESSED : 'sensor_msgs/msg/Image', period: spec.period };
  const depth = subscription(source, bridge, (message) => {
    const picture = (isCompressed ? readCompressedDepth : readDepthImage)(message);
    newest = { stamp: readStamp(message), depths: depthsIn(picture, spec) };
    unpaired += 1;
    pair();
  });
  return {
    ...colour,
    connected() {
      [waiting, newest, unpaired] = [[], undefined, 0];
      colour.connected?.();
      depth.connected?.();
    },
    receive(operation) {
      colour.receive?.(operation);
      depth.receive?.(operation);
      if (unpaired > MOST_UNPAIRED && waiting.length > 0)
        throw new Error(
          `The stamps of ${topic.topic} and ${topic.depth} are over ${MOST_SKEW} s apart. Have the camera synchronise them.`,
        );
    },
  };
}

function jpegIn(message: unknown, spec: CameraSpec): Uint8Array {
  const jpeg = readCompressedImage(message);
  const { width, height } = frameFromJpeg(jpeg, 0);
  // Skills measure by the spec, so a picture of another size would mislead them.
  if (width !== spec.width || height !== spec.height)
    throw new RangeError(`Its picture is of another size. Give the topic "width: ${width}, height: ${height}".`);
  return jpeg;
}

/** Each pixel takes the nearest depth, since a mean across an edge would lie in mid-air. */
function depthsIn({ width, height, metresAt }: DepthPicture, spec: CameraSpec): Uint8Array {
  const [across, down] = [width / spec.width, height / spec.height];
  if (Math.abs(across / down - 1) > SAME_SHAPE) {
    const sizes = `${width} x ${height}, and the colours' ${spec.width} x ${spec.height}`;
    throw new RangeError(`Its size is ${sizes}. Name the topic whose depths are aligned to the colours.`);
  }
  const scaled = (u: number, v: number): number =>
    metresAt(Math.floor((u + 0.5) * across), Math.floor((v + 0.5) * down));
  return packDepths(spec, scaled, spec.depthRange ?? Infinity);
}

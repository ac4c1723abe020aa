// Simulated cameras behind the drivers `ffmpeg` and `rosbridge`.
//
// To draw and compress every picture would take far longer than the mission. So a picture travels as a JPEG header
// with a number, and is drawn when a skill first reads one of its pixels.
import childProcess from 'node:child_process';
import { EventEmitter } from 'node:events';
import { createRequire, syncBuiltinESMExports } from 'node:module';
import { encode } from 'jpeg-js';
import { frameFromJpeg } from '../../../dist/modules/protocols/jpeg.js';

/** About what ffmpeg's `-q:v 3` gives. */
const QUALITY = 90;
const MOST_UNDER_WAY = 100;
const underWay = new Map();
let pictures = 0;

function headerOf(frame) {
  underWay.set(++pictures, frame);
  underWay.delete(pictures - MOST_UNDER_WAY);
  const size = Buffer.of(0xff, 0xc0, 0, 8, 8, frame.height >> 8, frame.height, frame.width >> 8, frame.width, 0);
  const scan = Buffer.concat([Buffer.of(0xff, 0xda, 0, 2), Buffer.from(String(pictures).padStart(9))]);
  return Buffer.concat([Buffer.of(0xff, 0xd8), size, scan, Buffer.of(0xff, 0xd9)]);
}

function compressed(frame) {
  const { width, height } = frame;
  const data = Buffer.allocUnsafe(4 * width * height);
  for (let v = 0; v < height; v++)
    for (let u = 0; u < width; u++) data.writeInt32BE(frame.pixel(u, v) << 8, 4 * (v * width + u));
  return frameFromJpeg(encode({ width, height, data }, QUALITY).data, frame.time);
}

/** A driver's frame, with its picture's pixels. With `jpeg`, these are compressed, and decoded as the driver would. */
export function withPixels(frame, jpeg) {
  const drawn = underWay.get(Number(Buffer.from(frame.jpeg.subarray(-11, -2))));
  let shown;
  const pixel = (u, v) => {
    shown ??= jpeg ? compressed(drawn) : drawn;
    return shown.pixel(u, v);
  };
  return { ...frame, pixel };
}

const sources = new Map();
const { spawn } = childProcess;
childProcess.spawn = (program, words, options) =>
  program === 'ffmpeg' ? sources.get(words[words.indexOf('-i') + 1])() : spawn(program, words, options);
syncBuiltinESMExports();

/** Takes the place of the program. */
function ffmpeg({ source }, behind) {
  sources.set(source, () => {
    const stdout = Object.assign(new EventEmitter(), { destroy: () => filming.unsubscribe() });
    const filming = behind('camera').samples$.subscribe((frame) => stdout.emit('data', headerOf(frame)));
    const child = Object.assign(new EventEmitter(), { stdout, stderr: new EventEmitter() });
    return Object.assign(child, { kill: () => child.emit('close') });
  });
}

/** A connection to a rosbridge server that only publishes. Each of its operations takes 1 ms. */
class RosSocket extends EventEmitter {
  /** By a server's address: a function for each topic, which starts to publish it. */
  static servers = new Map();
  OPEN = 1;
  readyState = 0;
  #topics;

  constructor(url) {
    super();
    this.#topics = RosSocket.servers.get(url);
    setTimeout(() => {
      this.readyState = this.OPEN;
      this.emit('open');
    });
  }

  send(text) {
    const { op, id, topic } = JSON.parse(text);
    const answer = (operation) => setTimeout(() => this.emit('message', JSON.stringify(operation)));
    if (op === 'subscribe') this.#topics[topic]((msg) => answer({ op: 'publish', topic, msg }));
    if (op === 'call_service')
      answer({ op: 'service_response', id, result: false, values: 'There is no such service' });
  }

  ping() {
    this.emit('pong');
  }

  close() {
    this.readyState = 3;
    this.emit('close');
  }
}
createRequire(import.meta.url)('ws').WebSocket = RosSocket;

const stamped = ({ time }) => ({ header: { stamp: { sec: Math.floor(time), nanosec: Math.round((time % 1) * 1e9) } } });
const colourMessage = (frame) => ({ ...stamped(frame), format: 'jpeg', data: headerOf(frame).toString('base64') });

/** Half as wide and high as the colours, as after a decimation filter. */
function depthMessage(frame) {
  const [width, height] = [frame.width / 2, frame.height / 2];
  const data = Buffer.alloc(2 * width * height);
  for (let v = 0; v < height; v++)
    for (let u = 0; u < width; u++)
      data.writeUInt16LE(Math.round(frame.depth(2 * u, 2 * v) * 1000) | 0, 2 * (v * width + u));
  return { ...stamped(frame), width, height, step: 2 * width, encoding: '16UC1', data: data.toString('base64') };
}

function odometryMessage({ x, y, heading }) {
  const orientation = { x: 0, y: 0, z: Math.sin(heading / 2), w: Math.cos(heading / 2) };
  return { pose: { pose: { position: { x, y, z: 0 }, orientation } } };
}

function rosbridge({ url, topics }, behind) {
  const publishers = Object.entries(topics).flatMap(([name, { topic, type, depth }]) => {
    const publisher = (messageOf) => (publish) => behind(name).samples$.subscribe((it) => publish(messageOf(it)));
    const own = [topic, publisher(type === 'Odometry' ? odometryMessage : colourMessage)];
    return depth ? [own, [depth, publisher(depthMessage)]] : [own];
  });
  RosSocket.servers.set(url, Object.fromEntries(publishers));
}

export const CAMERAS = { ffmpeg, rosbridge };

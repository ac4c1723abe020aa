import { chmodSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { advance } from '../../../../algorithms/geometry/pose.ts';
import { checkout, folderWith } from '../../project.ts';

const ITERATION_MS = 5;
/** The rover's nose is this far ahead of its centre. */
const NOSE = 0.15;
const TYPES = {
  '/world/lab/clock': 'Clock',
  '/world/lab/scene/info': 'Scene',
  '/world/lab/dynamic_pose/info': 'Pose_V',
  '/world/lab/model/bot/joint_state': 'Model',
  '/model/bot/odometry': 'Odometry',
  '/camera': 'Image',
  '/scan': 'LaserScan',
  '/imu': 'IMU',
  '/bumper': 'Contacts',
  '/hull': 'Contacts',
};

const stampOf = (ms: number) => ({ sec: Math.floor(ms / 1000), nsec: (ms % 1000) * 1e6 });
const poseOf = ({ x, y, heading }) => ({
  position: { x, y },
  orientation: { z: Math.sin(heading / 2), w: Math.cos(heading / 2) },
});

/**
 * The world `lab`, with the model `bot` before a wall, for the real bridge to attach to. As Gazebo 10 does, it tells the
 * time as an iteration begins and again while paused, keeps the last command, renders late, and leaves out empty contacts.
 */
export class EmulatedGazebo {
  /** What to give the driver as its `python`. */
  readonly python: string;
  pose = { x: 0, y: 0, heading: 0 };
  wall = Infinity;
  isRunning = false;
  isSilent = false;
  isRendering = true;
  /** Milliseconds: of simulated time, and of the wall time that a picture takes. */
  time = 0;
  renderTime = 0;
  address: string | undefined;
  /** The last message on each topic that it takes. */
  readonly commands = { '/model/bot/cmd_vel': {}, '/left': {}, '/right': {}, '/lift': {}, '/pan': {} };
  onIteration = (): void => undefined;
  #odometry = { x: 7, y: -3, heading: 1 };
  readonly #subscribers = new Map<string, Socket>();
  readonly #server = createServer((socket) => {
    createInterface({ input: socket })
      .on('error', () => undefined)
      .on('line', (line) => {
        const [call, ...words] = JSON.parse(line);
        socket.write(`${JSON.stringify([null, this.#answer(socket, call, words) ?? null])}\n`);
      });
  });
  readonly #timer = setInterval(() => (this.isRunning ? this.#iterate() : this.#tellTime()), 20);

  constructor() {
    const modules = join(checkout, 'test/support/emulators/gazebo');
    const script = `#!/bin/sh\necho $$ > "$0.pid"\nEMULATED_GAZEBO="$0.socket" PYTHONPATH='${modules}' exec python3 "$@"\n`;
    this.python = join(folderWith({ python: script }), 'python');
    chmodSync(this.python, 0o755);
    this.#server.listen(`${this.python}.socket`);
  }

  /** Metres a second, and radians. Its wheels are 20 cm apart, and of radius 5 cm. */
  get twist() {
    const {
      '/model/bot/cmd_vel': { linear, angular },
      '/left': left,
      '/right': right,
    } = this.commands;
    const [l, r] = [left, right].map(({ data = 0 }) => data * 0.05);
    return { forward: (linear?.x ?? 0) + (l + r) / 2, sideways: 0, turn: (angular?.z ?? 0) + (r - l) / 0.2 };
  }

  close(): void {
    clearInterval(this.#timer);
    this.#server.close();
  }

  #answer(socket: Socket, call: string, [name, message]) {
    if (call === 'topics') {
      this.address = name;
      return Object.fromEntries(
        Object.entries(this.isSilent ? {} : TYPES).map(([topic, type]) => [topic, `gz.msgs.${type}`]),
      );
    }
    if (call === 'subscribe') return Boolean(this.#subscribers.set(name, socket));
    if (call === 'takes') return name in this.commands;
    if (call === 'publish') return name in this.commands && Object.assign(this.commands, { [name]: message });
    if (this.isSilent) return undefined;
    if (name === '/world/lab/scene/info') return { model: [{ id: 4, name: 'bot', pose: poseOf(this.pose) }] };
    if (name === '/world/lab/set_pose') {
      const { position, orientation } = message;
      this.pose = { x: position.x, y: position.y, heading: 2 * Math.atan2(orientation.z, orientation.w) };
      return {};
    }
    this.isRunning = !message.pause;
    for (let count = 0; count < (message.multiStep ?? 0); count++) this.#iterate();
    this.#tellTime();
    return {};
  }

  #send(topic: string, message: object): void {
    const socket = this.#subscribers.get(topic);
    if (socket?.writable && !this.isSilent) socket.write(`${JSON.stringify([topic, message])}\n`);
  }

  #tellTime(): void {
    this.#send('/world/lab/clock', { sim: stampOf(this.time) });
  }

  #iterate(): void {
    this.time += ITERATION_MS;
    this.#tellTime();
    this.onIteration();
    const { twist, time } = this;
    this.#odometry = advance(this.#odometry, twist, ITERATION_MS / 1000);
    this.pose = advance(this.pose, twist, ITERATION_MS / 1000);
    this.pose = { ...this.pose, x: Math.min(this.pose.x, this.wall - NOSE) };
    this.#sendContact('/bumper', 'bot::bumper::lever', 0.005);
    this.#sendContact('/hull', 'bot::body::hull', 1e-9);
    if (time % 20 !== 0) return;
    // The second is a link, whose pose is within its model.
    const poses = [
      { id: 4, name: 'bot', ...poseOf(this.pose) },
      { id: 5, name: 'bot' },
    ];
    this.#send('/world/lab/dynamic_pose/info', { header: { stamp: stampOf(time) }, pose: poses });
    this.#send('/model/bot/odometry', { pose: poseOf(this.#odometry) });
    this.#send('/imu', { ...poseOf(this.pose), angularVelocity: { z: twist.turn } });
    this.#send('/world/lab/model/bot/joint_state', {
      joint: [{ name: 'mast', axis1: { position: this.commands['/lift'].data } }],
    });
    if (time % 100 === 0 && this.isRendering) this.#render();
  }

  #sendContact(topic: string, name: string, reach: number): void {
    if (this.pose.x + NOSE + reach < this.wall) return;
    const between = { collision1: { name }, collision2: { name: 'shelf::link::collision' } };
    this.#send(topic, { contact: [{ ...between, position: [{ x: this.wall, z: 0.05 }], normal: [{ x: 1 }] }] });
  }

  /** A pixel's red is its column, its green its row, and its blue the tenths of a second. */
  #render(): void {
    const [width, height, header] = [32, 24, { stamp: stampOf(this.time) }];
    const pixels = Array.from({ length: width * height }, (_, at) => [
      8 * (at % width),
      8 * Math.floor(at / width),
      this.time / 100,
    ]);
    const data = Buffer.from(pixels.flat()).toString('base64');
    const middle = ['Infinity', this.wall - this.pose.x, '-Infinity'].map((range) =>
      range === Infinity ? 'Infinity' : range,
    );
    const ranges = [[1, 1, 1], middle, [2, 2, 2]].flat();
    setTimeout(() => {
      this.#send('/camera', { header, width, height, data, pixelFormatType: 'RGB_INT8' });
      this.#send('/scan', { header, angleMin: -0.5, angleStep: 0.5, rangeMin: 0.1, rangeMax: 9, count: 3, ranges });
    }, this.renderTime);
  }
}

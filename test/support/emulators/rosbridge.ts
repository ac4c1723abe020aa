import { once } from 'node:events';
import { WebSocketServer } from 'ws';
import { Wheels } from './wheels.ts';

const [TRACK, LAG] = [0.16, 0.05];
const ODOMETRY_MS = 20;
/** Seconds without a command after which the base stops, as diff_drive_controller's does. */
const COMMAND_TIMEOUT = 0.5;
export const STATUS = { unknown: 0, succeeded: 4, canceled: 5, aborted: 6 };

const quaternionOf = (yaw) => ({ x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) });

/** As the server writes a message: bytes as base64, and NaN and the infinities as null. */
const asJson = (operation) =>
  JSON.stringify(operation, function (key, value) {
    return ArrayBuffer.isView(this[key]) ? Buffer.from(this[key]).toString('base64') : value;
  });

/**
 * A rosbridge server on loopback, written from ROSBRIDGE_PROTOCOL.md, with a base on /cmd_vel and /odom behind it.
 * A test plays the action servers. As in some releases, a cancel that comes before its goal is accepted is lost.
 */
export class RosbridgeEmulator {
  wheels = new Wheels(TRACK, LAG);
  /** Every operation that has come, in order. */
  heard = [];
  goals = [];
  /** Each service's handler, by name. */
  services = {};
  /** Called with each new goal. */
  onGoal = (_goal) => {};
  /** Cuts every longer message into fragments, whatever the client has asked. */
  fragmentSize = Infinity;
  /** While it is, nothing is sent and nothing is read, as when the radio has gone. */
  isMute = false;
  #server = new WebSocketServer({ host: '127.0.0.1', port: 0, autoPong: false });
  #clients = new Map();
  #fragmented = 0;
  #rolledAt = performance.now();
  #commandedAt = 0;
  #timer = setInterval(() => this.#report(), ODOMETRY_MS);

  static async open() {
    const emulator = new RosbridgeEmulator();
    await once(emulator.#server, 'listening');
    return emulator;
  }

  constructor() {
    this.#server.on('connection', (socket) => {
      this.#clients.set(socket, { subscribed: new Map(), advertised: new Map() });
      socket.on('ping', () => this.isMute || socket.pong());
      socket.on('message', (data) => this.isMute || this.#take(socket, JSON.parse(data)));
      socket.on('close', () => this.#clients.delete(socket)).on('error', () => undefined);
    });
  }

  get url() {
    return `ws://127.0.0.1:${this.#server.address().port}`;
  }

  ops(op) {
    return this.heard.filter((operation) => operation.op === op);
  }

  isSubscribed(topic) {
    return [...this.#clients.values()].some(({ subscribed }) => subscribed.has(topic));
  }

  publish(topic, msg) {
    for (const [socket, { subscribed }] of this.#clients)
      if (subscribed.has(topic)) this.#send(socket, { op: 'publish', topic, msg }, subscribed.get(topic).fragment_size);
  }

  sendText(text) {
    for (const socket of this.#clients.keys()) socket.send(text);
  }

  /** Goals go on, as they do on a real robot. */
  cut() {
    for (const socket of this.#clients.keys()) socket.terminate();
  }

  async close() {
    clearInterval(this.#timer);
    this.cut();
    await new Promise((resolve) => this.#server.close(resolve));
  }

  #send(socket, operation, size = this.fragmentSize) {
    if (this.isMute) return;
    const text = asJson(operation);
    if (text.length <= size) return socket.send(text);
    const [id, total] = [String(this.#fragmented++), Math.ceil(text.length / size)];
    for (let num = 0; num < total; num++)
      socket.send(JSON.stringify({ op: 'fragment', id, num, total, data: text.slice(num * size, (num + 1) * size) }));
  }

  #take(socket, operation) {
    const { op, id, topic, type, msg } = operation;
    const { subscribed, advertised } = this.#clients.get(socket);
    this.heard.push(operation);
    if (op === 'subscribe') subscribed.set(topic, operation);
    else if (op === 'unsubscribe') subscribed.delete(topic);
    else if (op === 'advertise') advertised.set(topic, type);
    else if (op === 'publish' && advertised.has(topic)) {
      if (topic === '/cmd_vel') this.#drive(advertised.get(topic).endsWith('Stamped') ? msg.twist : msg);
      this.publish(topic, msg);
    } else if (op === 'call_service') this.#call(socket, operation);
    else if (op === 'send_action_goal') this.#open(socket, operation);
    else if (op === 'cancel_action_goal') this.goals.find((goal) => goal.id === id && goal.socket === socket)?.cancel();
  }

  async #call(socket, { id, service, args }) {
    const respond = (result, values) => this.#send(socket, { op: 'service_response', id, service, values, result });
    const cancelled = this.goals.filter(({ action }) => service === `${action}/_action/cancel_goal`);
    for (const goal of cancelled) goal.cancel();
    if (cancelled.length > 0) respond(true, { return_code: 0 });
    else if (this.services[service]) respond(true, await this.services[service](args));
    else respond(false, `Service ${service} does not exist`);
  }

  #open(socket, { id, action, action_type: type, args, feedback }) {
    const result = (status, values, isFollowed) => {
      goal.state = 'ended';
      this.heard.push({ op: 'ended', id, status });
      this.#send(socket, { op: 'action_result', id, action, values, status, result: isFollowed });
    };
    const goal = {
      ...{ id, action, type, args, socket, state: 'sent', isStubborn: false },
      accept: () => Object.assign(goal, { state: 'accepted' }),
      reject: () => result(STATUS.unknown, 'Action goal was rejected', false),
      feedback: (values) => feedback && this.#send(socket, { op: 'action_feedback', id, action, values }),
      end: (status, values = {}) => result(status, values, true),
      cancel: () => goal.state === 'accepted' && !goal.isStubborn && goal.end(STATUS.canceled),
    };
    this.goals.push(goal);
    this.onGoal(goal);
  }

  #drive({ linear, angular }) {
    this.#roll();
    this.#commandedAt = this.#rolledAt;
    this.wheels.goals = [-1, 1].map((side) => linear.x + (side * angular.z * TRACK) / 2 + 0);
  }

  #roll() {
    const now = performance.now();
    this.wheels.roll((now - this.#rolledAt) / 1000);
    this.#rolledAt = now;
    if (now - this.#commandedAt > COMMAND_TIMEOUT * 1000) this.wheels.goals = [0, 0];
  }

  #report() {
    this.#roll();
    const { x, y, heading } = this.wheels.pose;
    const pose = {
      pose: { position: { x, y, z: 0 }, orientation: quaternionOf(heading) },
      covariance: Array(36).fill(0),
    };
    this.publish('/odom', { header: { frame_id: 'odom' }, child_frame_id: 'base_link', pose });
  }
}

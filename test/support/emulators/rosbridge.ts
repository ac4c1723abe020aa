import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocketServer } from 'ws';
import { RosActions } from './ros-actions.ts';
import { Wheels } from './wheels.ts';

export { STATUS } from './ros-actions.ts';

const [TRACK, LAG] = [0.16, 0.05];
const ODOMETRY_MS = 20;

const quaternionOf = (yaw) => ({ x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) });

/** As the server writes a message: bytes as base64, and NaN and the infinities as null. */
const asJson = (operation) =>
  JSON.stringify(operation, function (key, value) {
    return ArrayBuffer.isView(this[key]) ? Buffer.from(this[key]).toString('base64') : value;
  });

/**
 * A rosbridge server on loopback, written from ROSBRIDGE_PROTOCOL.md and rosbridge_suite's source. Behind it is a base on
 * /cmd_vel and /odom that, like a TurtleBot 3, keeps its last command for ever. A test plays the action servers.
 *
 * Each client has a queue, which is thrown away when it closes. A message of the wrong type is only logged.
 * Before Jazzy, a call or a goal blocks its queue, and a goal that is rejected or has no server is never answered.
 */
export class RosbridgeEmulator {
  wheels = new Wheels(TRACK, LAG);
  /** Every operation that has been taken from a queue, in order. */
  heard = [];
  /** The messages that have reached ROS, by topic. */
  published = {};
  /** Each service's handler, by name. */
  services = {};
  /** Called with each new goal. */
  onGoal = (_goal) => {};
  /** Cuts every longer message into fragments, whatever the client has asked. */
  fragmentSize = Infinity;
  /** While it is, nothing is sent and nothing is read, as when the radio has gone. */
  isMute = false;
  actions = new RosActions((topic, msg) => this.publish(topic, msg));
  #server = new WebSocketServer({ host: '127.0.0.1', port: 0, autoPong: false });
  #clients = new Map();
  #fragmented = 0;
  #rolledAt = performance.now();
  #timer = setInterval(() => this.#report(), ODOMETRY_MS);

  static async open(options = {}) {
    const emulator = new RosbridgeEmulator(options);
    await once(emulator.#server, 'listening');
    return emulator;
  }

  /** `types` are those of the topics that the robot's own nodes have. `goalsBlock` is the lack of send_action_goals_in_new_thread. */
  constructor({ isJazzy = true, goalsBlock = !isJazzy, hasRosapi = true, twist = 'Twist', types = {} }) {
    Object.assign(this, { isJazzy, goalsBlock });
    this.types = { '/cmd_vel': `geometry_msgs/msg/${twist}`, '/odom': 'nav_msgs/msg/Odometry', ...types };
    if (hasRosapi) this.services['/rosapi/topic_type'] = ({ topic }) => ({ type: this.types[topic] ?? '' });
    this.#server.on('connection', (socket) => {
      const client = { subscribed: new Map(), advertised: new Map(), queue: Promise.resolve() };
      const enqueue = (operation) => {
        client.queue = client.queue.then(() => this.#clients.has(socket) && this.#take(socket, operation));
      };
      this.#clients.set(socket, client);
      socket.on('ping', () => this.isMute || socket.pong());
      socket.on('message', (data) => this.isMute || enqueue(JSON.parse(data)));
      socket.on('close', () => this.#clients.delete(socket)).on('error', () => undefined);
    });
  }

  get goals() {
    return this.actions.goals;
  }

  get hasClients() {
    return this.#clients.size > 0;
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

  /** The queues of the clients that are connected now stand still until the returned function is called. Pongs go on. */
  stall() {
    let resume = (_) => {};
    const resumed = new Promise((resolve) => (resume = resolve));
    for (const client of this.#clients.values()) client.queue = client.queue.then(() => resumed);
    return resume;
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

  /** The queue waits for what this returns. */
  #take(socket, operation) {
    const { op, id, topic, type, msg } = operation;
    const { subscribed, advertised } = this.#clients.get(socket);
    const isRightType = (given) => given.replace('/msg/', '/') === (this.types[topic] ?? given).replace('/msg/', '/');
    this.heard.push(operation);
    if (op === 'subscribe' && isRightType(type)) {
      subscribed.set(topic, operation);
      const latched = this.actions.latched.get(topic);
      if (latched) this.#send(socket, { op: 'publish', topic, msg: latched });
    } else if (op === 'unsubscribe') subscribed.delete(topic);
    else if (op === 'advertise' && isRightType(type)) advertised.set(topic, type);
    else if (op === 'publish' && advertised.has(topic)) {
      if (topic === '/cmd_vel') this.#drive(advertised.get(topic).endsWith('Stamped') ? msg.twist : msg);
      this.published[topic] ??= [];
      this.published[topic].push(msg);
      this.publish(topic, msg);
    } else if (op === 'call_service') {
      const answered = this.#call(socket, operation);
      return this.isJazzy ? undefined : answered;
    } else if (op === 'send_action_goal') {
      const answered = new Promise((resolve) => this.#open(socket, operation, resolve));
      return this.goalsBlock ? answered : undefined;
    } else if (op === 'cancel_action_goal')
      this.goals.find((goal) => goal.id === id && goal.socket === socket)?.cancel();
    return undefined;
  }

  async #call(socket, { id, service, args }) {
    const respond = (result, values) => this.#send(socket, { op: 'service_response', id, service, values, result });
    const handle = this.services[service] ?? this.actions.serviceOf(service);
    try {
      if (!handle) throw new Error(`Service ${service} does not exist`);
      respond(true, await handle(args));
    } catch ({ message }) {
      respond(false, message);
    }
  }

  #open(socket, { id, action, action_type: type, args, feedback }, answered) {
    const answer = (status, values, result) => {
      this.heard.push({ op: 'ended', id, status });
      this.#send(socket, { op: 'action_result', id, action, values, status, result });
      answered();
    };
    const refuse = (why) => this.isJazzy && answer(0, why, false);
    if (this.actions.absent.has(action)) {
      void sleep(10).then(() => refuse('No action server available'));
      return;
    }
    const goal = Object.assign(
      this.actions.add(action, (status, values) => answer(status, values, true)),
      { id, type, args, socket },
      { reject: () => refuse('Action goal was rejected') },
      { feedback: (values) => feedback && this.#send(socket, { op: 'action_feedback', id, action, values }) },
    );
    this.onGoal(goal);
  }

  #drive({ linear, angular }) {
    this.#roll();
    this.wheels.goals = [-1, 1].map((side) => linear.x + (side * angular.z * TRACK) / 2 + 0);
  }

  #roll() {
    const now = performance.now();
    this.wheels.roll((now - this.#rolledAt) / 1000);
    this.#rolledAt = now;
  }

  #report() {
    this.#roll();
    const { x, y, heading } = this.wheels.countedPose;
    const pose = {
      pose: { position: { x, y, z: 0 }, orientation: quaternionOf(heading) },
      covariance: Array(36).fill(0),
    };
    this.publish('/odom', { header: { frame_id: 'odom' }, child_frame_id: 'base_link', pose });
  }
}

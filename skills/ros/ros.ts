import { filter, first, map, type Observable, tap } from 'rxjs';
import { z } from 'zod';
import { defineSkill, resolveSpot, spot, type Tools } from '../../core/index.ts';
import { poseStampedMessage } from '../../protocols/ros-messages.ts';
import type { RosProgress, RosRequest } from '../../protocols/rosbridge.ts';

/** An action or a service, as a skill that reads and drives it is handed it. */
interface RosClient {
  readonly samples$: Observable<unknown>;
  command(call: RosRequest): void;
}

/** The driver gives up on a cancel before this, and says why. */
const WIND_DOWN = '35 s';

/** A ROS message. The server fills in the fields that are left out. */
const fields = z.record(z.string(), z.unknown());

/** Gives the result, or fails with the reason. Feedback goes to the log, and to the machine that invoked the skill. */
function callRos(
  { random, report, emit }: Pick<Tools<'feedback'>, 'random' | 'report' | 'emit'>,
  client: RosClient,
  request: Record<string, unknown>,
): Observable<{ result: unknown }> {
  return progressOf(client, { ticket: random.uniform(), request }).pipe(
    tap(({ feedback }) => {
      if (feedback === undefined) return;
      report('feedback', feedback);
      emit('feedback', feedback);
    }),
    first(({ status }) => status === 'succeeded' || status === 'failed'),
    map(({ status, result, reason }) => {
      if (status === 'failed') throw new Error(reason);
      return { result };
    }),
  );
}

/** Cancels the goal, and ends when the goal has. */
const cancelGoal = ({ random }: Pick<Tools, 'random'>, client: RosClient): Observable<unknown> =>
  progressOf(client, { ticket: random.uniform() }).pipe(first());

function progressOf(client: RosClient, call: RosRequest): Observable<RosProgress> {
  client.command(call);
  return (client.samples$ as Observable<RosProgress>).pipe(filter(({ ticket }) => ticket === call.ticket));
}

const outputs = { result: z.unknown().describe("The action's result.") };
const anyAction = {
  inputs: { goal: fields.default({}).describe("The goal's fields.") },
  outputs,
  reads: ['action'],
  emits: ['feedback'],
} as const;

/**
 * It holds the lease of the action alone. For one that moves the robot, use `ros-motion`.
 *
 * @example { skill: ros-action, with: { action: speak, goal: { text: Hello } } }
 */
export const rosAction = defineSkill({
  name: 'ros-action',
  summary: "Sends a goal to one of the rig's ROS actions, and follows it to its end. A halt cancels it.",
  ...anyAction,
  drives: ['action'],
  run: (context) => callRos(context, context.action, context.inputs.goal),
  windDown: { within: WIND_DOWN, run: (context) => cancelGoal(context, context.action) },
});

/**
 * Like `ros-action`, for an action that drives: nothing else may use the base meanwhile.
 *
 * @example { skill: ros-motion, with: { action: spin, goal: { target_yaw: 1.57 } } }
 */
export const rosMotion = defineSkill({
  name: 'ros-motion',
  summary: "Runs a ROS action that moves the robot, and holds the base's lease until its goal has ended.",
  ...anyAction,
  drives: ['action', 'base'],
  run: (context) => callRos(context, context.action, context.inputs.goal),
  windDown: { within: WIND_DOWN, run: (context) => cancelGoal(context, context.action) },
});

/**
 * The rig must have a NavigateToPose action named `navigator`.
 *
 * @example { navigate-to-pose: kitchen }
 */
export const navigateToPose = defineSkill({
  name: 'navigate-to-pose',
  summary: "Has Nav2 drive to a place, and holds the base's lease until its goal has ended.",
  inputs: {
    to: spot.describe("A place's name, or coordinates. With no heading, it ends facing along x."),
    frame: z.string().default('map').describe('The ROS frame that the coordinates are in.'),
    behaviorTree: z.string().default('').describe("The path of a tree's file on the robot, if not Nav2's usual one."),
  },
  outputs,
  reads: ['navigator'],
  drives: ['navigator', 'base'],
  repeatable: true,
  emits: ['feedback'],
  run(context) {
    const { to, frame, behaviorTree } = context.inputs;
    const { x, y, heading = 0 } = resolveSpot(to, context.place);
    const pose = poseStampedMessage({ x, y, heading }, frame);
    return callRos(context, context.navigator, { pose, behavior_tree: behaviorTree });
  },
  windDown: { within: WIND_DOWN, run: (context) => cancelGoal(context, context.navigator) },
});

/**
 * A response whose `success` is false, as in std_srvs, fails it with the response's `message`.
 *
 * @example { skill: ros-service, with: { service: motors, request: { data: true } } }
 */
export const rosService = defineSkill({
  name: 'ros-service',
  summary: "Calls one of the rig's ROS services, and waits for its response.",
  inputs: { request: fields.default({}).describe("The request's fields.") },
  outputs: { response: z.unknown().describe("The service's response.") },
  reads: ['service'],
  drives: ['service'],
  run: (context) =>
    callRos({ ...context, emit: () => undefined }, context.service, context.inputs.request).pipe(
      map(({ result: response }) => {
        const { success, message } = Object(response);
        if (success === false) throw new Error(`the service has refused: ${message || 'it gives no reason'}`);
        return { response };
      }),
    ),
});

/**
 * Sends one message to a ROS topic.
 *
 * @example { skill: ros-publish, with: { topic: lamp, message: { data: true } } }
 */
export const rosPublish = defineSkill({
  name: 'ros-publish',
  summary: "Publishes one message on one of the rig's plain topics.",
  inputs: { message: fields.describe("The message's fields.") },
  drives: ['topic'],
  ends: 'at-once',
  run: ({ inputs, topic }) => topic.command(inputs.message),
});

import { z } from 'zod';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { resolveSpot, spot } from '../../core/values/spot.ts';
import { poseStampedMessage } from '../../protocols/ros-messages.ts';
import { cancelErrand, fields, runErrand, WIND_DOWN } from './errands.ts';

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
  run: (context) => runErrand(context, context.action, context.inputs.goal),
  windDown: { within: WIND_DOWN, run: (context) => cancelErrand(context, context.action) },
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
  run: (context) => runErrand(context, context.action, context.inputs.goal),
  windDown: { within: WIND_DOWN, run: (context) => cancelErrand(context, context.action) },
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
    return runErrand(context, context.navigator, { pose, behavior_tree: behaviorTree });
  },
  windDown: { within: WIND_DOWN, run: (context) => cancelErrand(context, context.navigator) },
});

import { map } from 'rxjs';
import { z } from 'zod';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { fields, runErrand } from './errands.ts';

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
    runErrand({ ...context, emit: () => undefined }, context.service, context.inputs.request).pipe(
      map(({ result: response }) => {
        if (isRecord(response) && response.success === false)
          throw new Error(`the service has refused: ${response.message || 'it gives no reason'}`);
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
  run: ({ inputs, topic }) => topic.command(inputs.message),
});

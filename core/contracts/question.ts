import { z } from 'zod';

/** The name of the report by which `ask` puts its question, and of the operator's message that answers it. */
export const [QUESTION, ANSWER] = ['question', 'answer'];
export const LONGEST_ANSWER = 1000;

/** It stands until the task that reported it ends. */
export const questionSchema = z.object({
  id: z.string(),
  text: z.string(),
  /** Without any, the answer is typed. */
  answers: z.array(z.string()),
  /** Seconds. */
  within: z.number(),
  otherwise: z.string().optional(),
});

export type Question = z.output<typeof questionSchema>;

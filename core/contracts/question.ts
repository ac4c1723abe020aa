import { z } from 'zod';

/** The name of the report by which `ask` puts its question, and of the operator's message that answers it. */
export const [QUESTION, ANSWER] = ['question', 'answer'];
export const LONGEST_ANSWER = 1000;

export const questionSchema = z.object({
  id: z.string(),
  text: z.string(),
  /** Without any, the answer is typed. */
  answers: z.array(z.string()),
  /** Seconds. */
  within: z.number(),
  otherwise: z.string().optional(),
});

/**
 * A report named `question` is put to the operator, until its task ends. The message `answer` from `operator` then
 * brings `{ id, answer }`.
 *
 * @example
 * report('question', { id: 'door', text: 'Is the door open?', answers: ['yes', 'no'], within: 60 } satisfies Question);
 */
export type Question = z.output<typeof questionSchema>;

import { defaultIfEmpty, filter, first, map, race } from 'rxjs';
import { z } from 'zod';
import { defineSkill, duration, type Message, matchName, type Question, show } from '../../core/index.ts';

const [YES, NO] = ['yes', 'no'];
const MOST_ANSWERS = 20;
const LONGEST_TEXT = 1000;

const answer = z
  .union([z.string().trim().min(1).max(LONGEST_TEXT), z.number(), z.boolean()], {
    error: 'Write a word or a number.',
  })
  .transform((given) => (typeof given === 'boolean' ? (given ? YES : NO) : String(given).normalize()));

const answers = z.union([z.literal('typed'), z.array(answer).min(1).max(MOST_ANSWERS)], {
  error: `List 1 to ${MOST_ANSWERS} answers, or write "typed".`,
});

const choicesOf = (given: z.output<typeof answers> = [YES, NO]): string[] =>
  given === 'typed' ? [] : [...new Set(given)];

/** A choice as it is listed, whatever the letter case. */
const among = (text: string, choices: readonly string[]): string | undefined =>
  choices.length === 0 || choices.includes(text) ? text : matchName(text, choices);

/**
 * Asks the operator a question, and waits for the answer.
 *
 * @example { ask: { question: Which way round?, answers: [left, right], otherwise: left }, into: side }
 */
export const ask = defineSkill({
  name: 'ask',
  summary: "Shows a question on the operator's page, and waits. Without `answers` it succeeds on yes, and fails on no.",
  inputs: {
    question: z.string().trim().min(1).max(LONGEST_TEXT).describe('What the operator reads.'),
    answers: answers.optional().describe('The choices, or `typed` for any text. With these, any answer is a success.'),
    within: duration.positive().default('2 min').describe('How long it waits.'),
    otherwise: answer.optional().describe('The answer if none comes in time. Without it, the step fails then.'),
  },
  outputs: { answer: z.string().describe('What was answered.') },
  ends: 'later',
  choices(given) {
    const [listed, usual] = [answers.safeParse(given.answers).data, answer.safeParse(given.otherwise).data];
    if (given.answers === undefined) return { answer: [YES] };
    if (!Array.isArray(listed) || (given.otherwise !== undefined && usual === undefined)) return {};
    return { answer: [...new Set([...listed, ...(usual ? [among(usual, listed) ?? usual] : [])])] };
  },
  run({ inputs, link, clock, random, report, log }) {
    const { question: text, within } = inputs;
    const choices = choicesOf(inputs.answers);
    const otherwise = inputs.otherwise && (among(inputs.otherwise, choices) ?? inputs.otherwise);
    const id = random.uniform().toString(36).slice(2);

    /** An answer that names another question is not for this one. */
    const hear = ({ from, data }: Message): string | undefined => {
      const said: { id?: unknown; answer?: unknown } = typeof data === 'object' && data ? data : { answer: data };
      if (from !== 'operator' || (said.id ?? id) !== id) return undefined;
      const { data: words } = answer.safeParse(said.answer);
      const taken = words && among(words, choices);
      log(taken ? `The operator answers: ${taken}` : `${show(said.answer)} is no answer to "${text}"`);
      return taken;
    };
    const conclude = (heard: string | undefined): { answer: string } => {
      const given = heard ?? otherwise;
      if (given === undefined)
        throw new Error(`nobody answered "${text}" within ${within} s. Run with --inspect, or give it an "otherwise"`);
      if (heard === undefined) log(`Nobody has answered in ${within} s, so it takes: ${given}`);
      if (inputs.answers === undefined && given !== YES) throw new Error(`the answer to "${text}" is ${given}`);
      return { answer: given };
    };

    report('question', { id, text, answers: choices, within, otherwise } satisfies Question);
    const heard$ = link.messages('answer').pipe(map(hear), filter(Boolean), first());
    return race(heard$, clock.sleep(within).pipe(defaultIfEmpty(undefined))).pipe(map(conclude));
  },
});

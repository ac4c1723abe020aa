import { clamp } from '../../algorithms/numbers.ts';
import type { Random } from '../../core/kernel/random.ts';
import { type Fault, grammarOf, type Range, UNITS, type Verb } from './fault.ts';

/** One time that a fault strikes, with nothing left to draw. */
export interface Occurrence extends Pick<Fault, 'subject' | 'from' | 'to'> {
  /** As a `--fault`, this gives just this occurrence. */
  readonly text: string;
  readonly verb: Verb;
  /** In SI units. */
  readonly by: number;
  readonly at: number;
  /** Without it, a lasting fault never ends. */
  readonly for: number | undefined;
}

/** Each time that a fault strikes, in order. Each clause has its own draws, so changing one leaves the others. */
export function* occurrencesOf(fault: Fault, random: Random): Generator<Occurrence, void> {
  const { verb, subject, from, to } = fault;
  const unit = UNITS[grammarOf(verb).by ?? 'ratio'];
  const drawer = (clause: 'by' | 'at' | 'for' | 'every') => {
    const source = random.fork(clause);
    return () => fault[clause] && draw(fault[clause], source, clause === 'by' ? unit : UNITS.duration);
  };
  const [drawBy, drawFor, drawEvery] = [drawer('by'), drawer('for'), drawer('every')];

  for (let at = drawer('at')() ?? drawEvery() ?? 0; ; ) {
    const [by, seconds] = [drawBy(), drawFor()];
    const amount = by !== undefined && `${by}${unit.name}`;
    const words = [
      ...(verb === 'lose' ? [verb, amount, 'of', subject, 'messages'] : [verb, subject, amount && `by ${amount}`]),
      ...[from && `from ${from}`, to && `to ${to}`],
      (at > 0 || grammarOf(verb).isSudden) && `at ${at}s`,
      seconds !== undefined && `for ${seconds}s`,
    ];
    yield {
      text: words.filter(Boolean).join(' '),
      verb,
      subject,
      from,
      to,
      by: (by ?? 0) * unit.size,
      at,
      for: seconds,
    };
    const gap = drawEvery();
    if (gap === undefined) return;
    at = tidy(at + gap);
  }
}

/** In the unit that it is written in, and with few digits, so that its text says it exactly. */
function draw([low, high]: Range, random: Random, { size, step }: { size: number; step: number }): number {
  const rounded = Math.round(random.uniform(low, high) / size / step) * step;
  return tidy(clamp(rounded, low / size, high / size));
}

const tidy = (value: number): number => Number(value.toPrecision(12));

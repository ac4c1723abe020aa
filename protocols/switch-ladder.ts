/** Switches that share one analog pin: each shorts one resistor of a chain to ground, below a pull-up. In ohms. */
interface Ladder {
  readonly pullUp: number;
  readonly resistors: Readonly<Record<string, number>>;
}

type Closed = Readonly<Record<string, boolean>>;

const ADC_STEPS = 1024;
/** ADC steps between two levels. It leaves 4 either way, for the ADC's own error and for resistors of 1 %. */
const LEAST_GAP = 8;
/** Each switch doubles the levels, and more than 64 cannot keep that gap. */
const MOST_SWITCHES = 6;

/**
 * What a 10-bit ADC reads with these switches closed.
 *
 * @example
 * ladderLevel({ pullUp: 10_000, resistors: { bay: 10_000 } }, { bay: false }); // 512
 */
export function ladderLevel({ pullUp, resistors }: Ladder, closed: Closed): number {
  const chain = Object.entries(resistors).reduce((sum, [name, ohms]) => sum + (closed[name] ? 0 : ohms), 0);
  return Math.floor((ADC_STEPS * chain) / (pullUp + chain));
}

/**
 * Why the ADC could not tell this ladder's switches apart, if it could not.
 *
 * @example
 * ladderFault({ pullUp: 10_000, resistors: { a: 4700, b: 4700 } }); // 'With a closed and with b closed, ...'
 */
export function ladderFault(ladder: Ladder): string | undefined {
  if (Object.keys(ladder.resistors).length > MOST_SWITCHES) return `One pin takes at most ${MOST_SWITCHES} switches.`;
  const rungs = rungsOf(ladder);
  if (rungs.some(({ level }) => level > ADC_STEPS - 1 - LEAST_GAP)) {
    return 'With all switches open, the pin reads as it would with a broken chain. Use a larger pull-up.';
  }
  for (const [index, low] of rungs.entries()) {
    const high = rungs[index + 1];
    if (!high || high.level - low.level >= LEAST_GAP) continue;
    return (
      `With ${describe(low.closed)} and with ${describe(high.closed)}, the pin reads ${low.level} and ${high.level}, ` +
      `which must differ by ${LEAST_GAP}. Make each resistor about twice the next, and the pull-up about their sum.`
    );
  }
  return undefined;
}

/**
 * Tells which switches are closed from the nearest level, which puts each threshold at a mid-point.
 * A reading nearer to the supply than to any level is a broken chain, and gives nothing.
 *
 * @example
 * createLadderReader({ pullUp: 10_000, resistors: { bay: 10_000 } })(3); // { bay: true }
 */
export function createLadderReader(ladder: Ladder): (reading: number) => Closed | undefined {
  const rungs = [...rungsOf(ladder), { level: ADC_STEPS - 1, closed: undefined }];
  return (reading) =>
    rungs.reduce((best, rung) => (Math.abs(rung.level - reading) < Math.abs(best.level - reading) ? rung : best))
      .closed;
}

function rungsOf(ladder: Ladder): { level: number; closed: Closed }[] {
  const names = Object.keys(ladder.resistors);
  return Array.from({ length: 2 ** names.length }, (_, bits) => {
    const closed = Object.fromEntries(names.map((name, bit) => [name, (bits & (1 << bit)) !== 0]));
    return { level: ladderLevel(ladder, closed), closed };
  }).sort((a, b) => a.level - b.level);
}

function describe(closed: Closed): string {
  const names = Object.keys(closed).filter((name) => closed[name]);
  return `${names.join(' + ') || 'none'} closed`;
}

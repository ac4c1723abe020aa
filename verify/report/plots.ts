import { hasFailed, percent, rateOf } from '../trial-summary.ts';
import { type Columns, roundSteps } from './columns.ts';
import { type Markup, markup } from './markup.ts';

const BOX = { width: 480, height: 232, left: 44, right: 462, top: 12, bottom: 188 };
/** How many characters fit along the bottom. */
const AXIS_CHARACTERS = 62;
const LONGEST_LABEL = 16;

const yOf = (share: number): number => BOX.bottom - share * (BOX.bottom - BOX.top);
const widthOf = ({ columns }: Columns): number => (BOX.right - BOX.left) / columns.length;
const xOf = (split: Columns, index: number): number => BOX.left + index * widthOf(split);
const hasSpans = ({ labels, columns }: Columns): boolean => labels.length > columns.length;
const nameOf = (split: Columns, index: number): string =>
  `${split.labels.slice(index, index + (hasSpans(split) ? 2 : 1)).join(' to ')} ${split.unit}`.trim();

/** The share of each column that succeeded, with its 95% interval. */
export function successPlot(split: Columns): Markup {
  const rates = split.columns.flatMap((trials, index) =>
    trials.length > 0 ? [{ ...rateOf(trials), index, x: xOf(split, index + 0.5) }] : [],
  );
  const line = rates.map(({ x, runs, successes }) => markup`${x},${yOf(successes / runs)} `);
  const marks = rates.map(({ x, index, runs, successes, interval: [low, high] }) => {
    const tip = `${nameOf(split, index)}: ${successes} of ${runs} (${percent(low)} to ${percent(high)})`;
    return markup`<g><title>${tip}</title><path class="interval" d="M${x} ${yOf(low)}V${yOf(high)}"/>
      <circle class="rate" cx="${x}" cy="${yOf(successes / runs)}" r="4.5"/></g>`;
  });
  const ticks = [0, 25, 50, 75, 100].map((share) => `${share}%`);
  return plot(
    `Success against ${split.name}`,
    split,
    ticks,
    markup`<polyline class="trend" points="${line}"/>${marks}`,
  );
}

/** How many runs each column holds, with those that failed on top. */
export function countPlot(title: string, split: Columns): Markup {
  const most = Math.max(4, ...split.columns.map(({ length }) => length));
  const ticks = roundSteps(0, most, 4).filter(Number.isInteger);
  const top = ticks.at(-1) ?? most;
  const bars = split.columns.map((trials, index) => {
    const others = trials.length - trials.filter(hasFailed).length;
    const bar = (look: string, from: number, to: number): Markup =>
      markup`<rect class="${look}" x="${xOf(split, index) + 2}" width="${widthOf(split) - 4}" y="${yOf(to / top)}"
        height="${yOf(from / top) - yOf(to / top)}"/>`;
    const tip = `${nameOf(split, index)}: ${trials.length - others} of ${trials.length} failed`;
    return markup`<g><title>${tip}</title>${bar('good', 0, others)}${bar('bad', others, trials.length)}</g>`;
  });
  return plot(title, split, ticks.map(String), markup`${bars}`);
}

function plot(title: string, split: Columns, ticks: readonly string[], content: Markup): Markup {
  const grid = ticks.map((tick, index) => {
    const y = yOf(index / (ticks.length - 1));
    return markup`<path class="grid" d="M${BOX.left} ${y}H${BOX.right}"/><text class="y" x="${BOX.left - 8}" y="${y + 4}">${tick}</text>`;
  });
  const short = split.labels.map((label) =>
    label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label,
  );
  const longest = short.reduce((most, { length }) => Math.max(most, length), 0);
  const stride = Math.ceil((short.length * (longest + 1)) / AXIS_CHARACTERS);
  const labels = short.map(
    (label, index) =>
      index % stride === 0 &&
      markup`<text x="${xOf(split, index + (hasSpans(split) ? 0 : 0.5))}" y="${BOX.bottom + 19}">${label}</text>`,
  );
  return markup`<figure class="card"><figcaption>${title}</figcaption>
    <svg class="plot" role="img" aria-label="${title}" viewBox="0 0 ${BOX.width} ${BOX.height}">${grid}${labels}${content}
    <text x="${(BOX.left + BOX.right) / 2}" y="${BOX.height - 4}">${split.name}${split.unit && ` (${split.unit})`}</text></svg></figure>`;
}

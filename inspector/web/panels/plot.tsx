import { type ReactNode, useEffect, useLayoutEffect, useRef } from 'react';
import UPlot from 'uplot';
import type { Series } from '../../model/series.ts';
import { longestGap } from '../../model/silence.ts';
import { briefNumber, clockTime } from '../format.ts';
import { useSize } from '../parts/use-size.ts';

/** uPlot would show a value that stays at zero on a scale up to 100. */
const rangeOf = (_: UPlot, least: number, most: number): UPlot.Range.MinMax =>
  least || most ? UPlot.rangeNum(least, most, 0.1, true) : [-1, 1];

/** A measurement between two gaps is on no line, so it gets a dot. */
const loneIndices = ({ data: [, values = []] }: UPlot): number[] =>
  [...values.keys()].filter(
    (index) => values[index] !== null && (values[index - 1] ?? values[index + 1] ?? null) === null,
  );

function optionsFor(element: HTMLElement, holds: boolean, hasTimeAxis: boolean): UPlot.Options {
  const colour = (name: string) => (): string => getComputedStyle(element).getPropertyValue(`--${name}`);
  const axis = { stroke: colour('muted'), font: '10px Inter, sans-serif', ticks: { show: false }, gap: 3 };
  const grid = { stroke: colour('rule'), width: 1 };
  return {
    ...{
      width: 0,
      height: 0,
      padding: [6, 18, hasTimeAxis ? 0 : 6, 0],
      legend: { show: false },
      cursor: { show: false },
    },
    scales: { x: { time: false }, y: { range: rangeOf } },
    axes: [
      {
        ...axis,
        grid,
        space: 56,
        size: hasTimeAxis ? 18 : 0,
        values: (_, all) => all.map((t) => (hasTimeAxis && t >= 0 ? clockTime(t, 0) : '')),
      },
      { ...axis, grid, space: 20, size: 46, values: (_, all) => all.map(briefNumber) },
    ],
    series: [
      {},
      {
        stroke: colour('tone'),
        width: 1.5,
        points: { show: false, size: 4, fill: colour('tone'), filter: loneIndices },
        ...(holds && { paths: UPlot.paths.stepped?.({ align: 1 }) }),
      },
    ],
  };
}

interface Props {
  readonly points: ReturnType<Series['points']>;
  readonly holds: boolean;
  readonly from: number;
  readonly to: number;
  /** The time up to which the last value holds. */
  readonly t: number;
  readonly hasTimeAxis: boolean;
}

export function Plot({ points, holds, from, to, t, hasTimeAxis }: Props): ReactNode {
  const [frame, { width, height }] = useSize<HTMLDivElement>();
  const plot = useRef<UPlot>(undefined);

  useLayoutEffect(() => {
    const element = frame.current as HTMLElement;
    const made = new UPlot({ ...optionsFor(element, holds, hasTimeAxis), width, height }, [[], []], element);
    plot.current = made;
    // A canvas does not follow the style sheet by itself.
    const scheme = matchMedia('(prefers-color-scheme: dark)');
    scheme.onchange = () => made.redraw();
    return () => {
      scheme.onchange = null;
      made.destroy();
    };
  }, [frame, holds, hasTimeAxis, width, height]);

  useEffect(() => {
    const longest = longestGap(points, t);
    const all = holds
      ? [...points, ...points.slice(-1).map((last) => ({ ...last, t: Math.max(t, last.t) }))]
      : points.flatMap((point, index) =>
          point.t - (points[index - 1] ?? point).t > longest ? [{ ...point, value: null }, point] : point,
        );
    plot.current?.batch(() => {
      plot.current?.setData([all.map((point) => point.t), all.map(({ value }) => value)], false);
      plot.current?.setScale('x', { min: from, max: to });
    });
  });

  return <div className="plot" ref={frame} />;
}

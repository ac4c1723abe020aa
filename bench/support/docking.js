// What the benchmarks of docking share.
import { median, percent, trials } from './measure.js';

/** One row of a table. The medians are over the runs that docked, and `metric` is a length. */
export function summaryOf({ successes, interval, results }, metric = 'clearance') {
  const docked = results.filter(({ status }) => status === 'success');
  return {
    docked: `${successes} of ${results.length}`,
    '95% interval': interval.map(percent).join(' to '),
    'median time': `${median(docked.map(({ seconds }) => seconds)).toFixed(0)} s`,
    [`median ${metric}`]: `${(median(docked.map(({ metrics }) => metrics[metric])) * 1000).toFixed(1)} mm`,
  };
}

/** Each controller, undisturbed and dragged. */
export function printRates(mission, controllers, counts, metric) {
  const rates = {};
  for (const controller of controllers) {
    for (const drag of [false, true]) {
      const report = trials(mission, { ...counts, params: { controller, drag } });
      rates[drag ? `${controller}, dragged` : controller] = summaryOf(report, metric);
    }
  }
  console.table(rates);
}

import { contactInWords } from '../../core/world/expected-contacts.ts';
import { groupBy, hasFailed, reasonOf, type Trial, type TrialsSummary } from '../trial-summary.ts';
import { type Markup, markup } from './markup.ts';

/** JUnit XML: a test case for each run, and in a sweep a suite for each value. Times are simulated seconds. */
export function toJUnit(mission: string, { results, sweep }: TrialsSummary): string {
  const suites = [...groupBy(results, ({ swept }) => (sweep ? `${mission} ${sweep.name}=${swept}` : mission))].map(
    ([name, trials]) => {
      const skipped = trials.filter(({ status }) => status === 'stopped').length;
      const cases = trials.map((trial) => testCase(name, trial));
      return markup`  <testsuite name="${name}" ${counts(trials)} skipped="${skipped}">\n${cases}  </testsuite>\n`;
    },
  );
  const root = markup`<testsuites name="${mission}" ${counts(results)}>\n${suites}</testsuites>`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root.text}\n`;
}

function counts(trials: readonly Trial[]): Markup {
  const time = trials.reduce((sum, { seconds }) => sum + seconds, 0);
  return markup`tests="${trials.length}" failures="${trials.filter(hasFailed).length}" errors="0" time="${time}"`;
}

function testCase(suite: string, trial: Trial): Markup {
  const { seed, seconds, status, command, fewest, contacts = [] } = trial;
  const start = markup`    <testcase classname="${suite}" name="seed ${seed}" time="${seconds}"`;
  const lines = contacts.map((contact) => markup`${contactInWords(contact)}\n`);
  const output = lines.length > 0 && markup`      <system-out>${lines}</system-out>\n`;
  if (status === 'success') return output ? markup`${start}>\n${output}    </testcase>\n` : markup`${start}/>\n`;
  const shrunk = fewest && markup`\nWith the fewest faults: ${fewest.command}`;
  const outcome = hasFailed(trial)
    ? markup`<failure type="${status}" message="${reasonOf(trial)}">${command}${shrunk}</failure>`
    : markup`<skipped message="${reasonOf(trial)}"/>`;
  return markup`${start}>\n      ${outcome}\n${output}    </testcase>\n`;
}

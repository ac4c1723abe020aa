// The same teams by verify and, written by hand in Promela, by Spin: their verdicts, and the CPU time of the whole commands.
// Usage: node bench/spin.js [words of a team's title]. It needs spin and gcc: apt-get install spin gcc
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { TEAMS } from './spin/teams.js';
import { machine, mean } from './support/measure.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'marsupial-bench-'));
/** What Spin says of each kind of finding. */
const FINDINGS = {
  rule: /pan:1: acceptance cycle/,
  invariant: /pan:1: assertion violated/,
  stuck: /pan:1: invalid end state/,
};

/** Runs a command. The last line of the shell's `times` has the CPU time of its children. */
function timed(...words) {
  const { stdout, stderr } = spawnSync('bash', ['-c', '"$@"; times >&2', 'bash', ...words], {
    cwd: folder,
    encoding: 'utf8',
  });
  const lines = stderr.trim().split('\n');
  if (lines.length > 2) throw new Error(lines.slice(0, -2).join('\n'));
  const times = [...lines[1].matchAll(/(\d+)m(\d+)[.,](\d+)s/g)];
  return {
    stdout,
    seconds: times.reduce((sum, [, minutes, whole, part]) => sum + 60 * minutes + Number(`${whole}.${part}`), 0),
  };
}

function byVerify({ mission, link = 'lossy' }) {
  writeFileSync(join(folder, 'team.json'), JSON.stringify({ version: 1, ...mission }));
  const { stdout, seconds } = timed(
    process.execPath,
    pathOf('../dist/cli/main.js'),
    'verify',
    'team.json',
    '--link',
    link,
    '--json',
  );
  const { complete, findings, states } = JSON.parse(stdout);
  const kinds = [...new Set(findings.map(({ kind }) => kind))].join(' and ');
  return { verdict: kinds || (complete ? 'ok' : 'incomplete'), states, seconds };
}

/** With the flags that Spin's manual advises: -DSAFETY unless there is a rule, which is checked under weak fairness. */
function bySpin({ model, defines, hasRule }) {
  const steps = [
    timed('spin', ...defines.map((name) => `-D${name}`), '-a', pathOf(`spin/${model}.pml`)),
    timed('gcc', '-O2', '-w', ...(hasRule ? [] : ['-DSAFETY']), '-o', 'pan', 'pan.c'),
    timed('./pan', '-m100000', ...(hasRule ? ['-a', '-f'] : [])),
  ];
  const { stdout, seconds: searching } = steps[2];
  const finding = Object.keys(FINDINGS).find((kind) => FINDINGS[kind].test(stdout));
  const isClean = /errors: 0/.test(stdout) && !/not completed|depth too small/.test(stdout);
  return {
    verdict: finding ?? (isClean ? 'ok' : 'incomplete'),
    states: Number(/(\S+) states, stored/.exec(stdout)[1]),
    seconds: steps.reduce((sum, { seconds }) => sum + seconds, 0),
    searching,
  };
}

const inWords = ({ verdict, states, seconds }) =>
  `${verdict}, ${states.toLocaleString('en')} states, ${seconds.toFixed(2)} s`;

try {
  console.log(`${machine}, ${timed('spin', '-V').stdout.trim()}, CPU time`);
  const ratios = [];
  for (const [title, expected, team] of TEAMS.filter(([title]) => title.includes(process.argv.slice(2).join(' ')))) {
    const [ours, theirs] = [byVerify(team), bySpin(team)];
    ratios.push(ours.seconds / theirs.seconds);
    console.log(`${title}: ratio ${ratios.at(-1).toFixed(2)}`);
    console.log(
      `  verify: ${inWords(ours)}\n  Spin:   ${inWords(theirs)}, of which ${theirs.searching.toFixed(2)} s is the search`,
    );
    if (ours.verdict === expected && theirs.verdict === expected) continue;
    console.log(`  WRONG: both should say ${expected}`);
    process.exitCode = 1;
  }
  const usual = Math.exp(mean(ratios.map(Math.log))).toFixed(2);
  console.log(
    `verify's time over Spin's, compiling included: ${usual} as a geometric mean, and ${Math.max(...ratios).toFixed(2)} at most`,
  );
} finally {
  rmSync(folder, { recursive: true });
}

// Mutation testing of `generateTests`: of the mutants that behave differently, how many do the kept paths catch?
// Usage: node bench/mutants.js [--seed N] [machine...]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { createJiti } from 'jiti';
import * as shipped from '../dist/machines/index.js';
import { parsePorts } from '../dist/modules/core/values/ports.js';
import { generateTests } from '../dist/verify/index.js';
import * as everyday from '../test/fixtures/paths/everyday.mjs';
import { faultsOf, logicOf, withFault } from './support/mutant.js';
import { compareWith } from './support/random-walks.js';

const TARGET = 0.95;
const { doorKeeper } = await createJiti(import.meta.url).import('../test/fixtures/paths/keeper.ts');

const each = (key, ...values) => values.map((value) => ({ [key]: value }));
const INPUTS = { player: { loudest: 15 } };
/** The data of the random walks. `generateTests` is given none of them. */
const SAMPLES = {
  login: {
    'email.change': each('value', 'ann@lab.org', 'bob@lab.org', 'ann'),
    'password.change': each('value', 'correct horse', '12345678', '1234567'),
    done: each('output', { user: { role: 'admin' } }, { user: { role: 'guest' } }),
    error: each('error', { status: 401 }, { status: 403 }, { status: 503 }),
  },
  vending: {
    coin: each('cents', 1, 5, 20, 50, 100, 100, 100),
    choose: each('item', 'tea', 'soup', 'cake'),
    open: each('key', 'K-17', 'K-18'),
  },
  player: { turn: each('to', -1, 0, 3, 7.5, 8) },
};

const { values, positionals } = parseArgs({
  options: { seed: { type: 'string', default: '1' } },
  allowPositionals: true,
});
const all = new Map(
  [...Object.values(shipped), doorKeeper, ...Object.values(everyday)].map((one) => [logicOf(one).id, one]),
);
if (positionals.some((name) => !all.has(name))) throw new Error(`Choose from: ${[...all.keys()].join(', ')}.`);

const folder = mkdtempSync(join(tmpdir(), 'marsupial-mutants-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

/** Only a path that fails counts, and not what the paths leave uncovered. */
async function anyPathFails(machine, options) {
  const { paths, run } = await generateTests(machine, options);
  try {
    for (const path of paths) await run(path);
    return false;
  } catch {
    return true;
  }
}

const results = [];
function report(title, mutants) {
  const different = mutants.filter(({ differs }) => differs);
  const caught = different.filter(({ isCaught }) => isCaught).length;
  const beyond = mutants.filter(({ differs, isCaught }) => isCaught && !differs).length;
  const more = beyond > 0 ? `, and ${beyond} that no walk told apart` : '';
  console.log(`${title.padEnd(20)} ${mutants.length} mutants, ${different.length} differ, ${caught} caught${more}`);
  return caught / different.length;
}

for (const name of positionals.length > 0 ? positionals : all.keys()) {
  const machine = all.get(name);
  const options = { keep: join(folder, `${name}.yaml`), inputs: INPUTS[name] };
  const { paths } = await generateTests(machine, options);
  const { start } = paths[0].steps[0].when;
  const input = machine.logic ? parsePorts(machine.inputs, start, 'input') : start;
  const behavesDifferently = compareWith(machine, { input, samples: SAMPLES[name] }, values.seed);
  if (behavesDifferently(machine) || (await anyPathFails(machine, options)))
    throw new Error(`The intact ${name} fails.`);

  const mutants = [];
  for (const fault of faultsOf(machine)) {
    const mutant = withFault(machine, fault);
    mutants.push({ ...fault, differs: behavesDifferently(mutant), isCaught: await anyPathFails(mutant, options) });
  }
  report(name, mutants);
  for (const { kind, place, differs, isCaught } of mutants)
    if (differs && !isCaught) console.log(`  MISSED ${kind}: ${place}`);
  results.push(...mutants);
}
console.log();
for (const kind of new Set(results.map(({ kind }) => kind)))
  report(
    kind,
    results.filter((mutant) => mutant.kind === kind),
  );
if (!(report('all', results) >= TARGET)) process.exitCode = 1;

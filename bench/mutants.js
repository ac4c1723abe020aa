// Mutation testing of `generateTests`: of the mutants that behave differently, how many do the kept paths catch?
// Usage: node bench/mutants.js [kept | fresh | verify] [--seed N] [machine...]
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
import { verifyObjects } from './support/verify-mutant.js';

const TARGET = 0.95;
const { doorKeeper } = await createJiti(import.meta.url).import('../test/fixtures/verify/keeper.ts');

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

const machines = [...Object.values(shipped), doorKeeper, ...Object.values(everyday)];
const all = new Map(machines.map((machine) => [logicOf(machine).id, machine]));

const folder = mkdtempSync(join(tmpdir(), 'marsupial-mutants-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

async function anyPathFails({ paths, run }) {
  const outcomes = await Promise.allSettled(paths.map(run));
  return outcomes.some(({ status }) => status === 'rejected');
}

/** Each tells whether it objects to the machine `name` with a fault, or without one. */
const METHODS = {
  // The paths of the intact machine. Only what the machine does counts, not what they leave uncovered.
  kept: async (machine, name) => anyPathFails(await generateTests(machine, keeping(name))),
  // Paths made from the changed machine agree with it, so they object only to what has become unreachable.
  async fresh(machine, name) {
    const tests = await generateTests(machine, { inputs: INPUTS[name] });
    return tests.uncovered.length > 0 || anyPathFails(tests);
  },
  verify: (_, name, fault) => verifyObjects(folder, name, fault),
};
const keeping = (name) => ({ keep: join(folder, `${name}.yaml`), inputs: INPUTS[name] });

const options = { seed: { type: 'string', default: '1' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const method = positionals.find((word) => word in METHODS) ?? 'kept';
const objects = METHODS[method];
// The model checker takes seconds for each mutant, so it gets only the deletions from the machines of one mission.
const choices = method === 'verify' ? ['docking-child', 'docking-mother'] : [...all.keys()];
const isTried = ({ kind }) => method !== 'verify' || kind === 'deleted transition';
const asked = positionals.filter((word) => word !== method);
if (asked.some((name) => !choices.includes(name))) throw new Error(`Choose from: ${choices.join(', ')}.`);

const results = [];
function report(title, mutants) {
  const different = mutants.filter(({ differs }) => differs);
  const caught = different.filter(({ isCaught }) => isCaught).length;
  const beyond = mutants.filter(({ differs, isCaught }) => isCaught && !differs).length;
  const more = beyond > 0 ? `, and ${beyond} that no walk told apart` : '';
  console.log(`${title.padEnd(20)} ${mutants.length} mutants, ${different.length} differ, ${caught} caught${more}`);
  return caught / different.length;
}

for (const name of asked.length > 0 ? asked : choices) {
  const machine = all.get(name);
  const { paths } = await generateTests(machine, keeping(name));
  const { start } = paths[0].steps[0].when;
  const input = machine.logic ? parsePorts(machine.inputs, start, 'input') : start;
  const behavesDifferently = compareWith(machine, { input, samples: SAMPLES[name] }, values.seed);
  if (behavesDifferently(machine) || (await objects(machine, name))) throw new Error(`The intact ${name} fails.`);

  const mutants = [];
  for (const fault of faultsOf(machine).filter(isTried)) {
    const mutant = withFault(machine, fault);
    mutants.push({ ...fault, differs: behavesDifferently(mutant), isCaught: await objects(mutant, name, fault) });
  }
  report(name, mutants);
  for (const { kind, place, differs, isCaught } of mutants)
    if (method === 'kept' && differs && !isCaught) console.log(`  MISSED ${kind}: ${place}`);
  results.push(...mutants);
}
console.log();
for (const kind of new Set(results.map(({ kind }) => kind)))
  report(
    kind,
    results.filter((mutant) => mutant.kind === kind),
  );
const share = report('all', results);
if (method === 'kept' && !(share >= TARGET)) process.exitCode = 1;

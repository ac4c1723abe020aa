// Takes all the steps of the manual in one process, on the built package: a process for each would take minutes.
// Usage: node rehearse.js steps.json outcomes.json
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

let printed = '';
for (const stream of [process.stdout, process.stderr])
  stream.write = (text) => {
    printed += text;
    return true;
  };
process.setMaxListeners(0);

const built = (path) => import(`../../../dist/modules/${path}.js`);
const { createProgram, report } = await built('cli/program');
const { COMMANDS } = await built('cli/commands');
const { setupOf } = await built('cli/mission-flags');
const { importModule } = await built('language/import-module');
const { PACKAGE_FOLDER } = await built('core/files/package-folder');
const { readManifest } = await built('language/shipped');
const { parseBrokerUrl } = await built('links/network/broker-address');
const { injectFaults } = await built('verify/faults/inject');
const { parseSweep, sweptSetup } = await built('verify/faults/sweep');
const { openSetup } = await built('verify/setup');

/** Only these are carried out, so a new command or flag cannot open a port or an address. */
const OFFLINE_COMMANDS = ['check', 'draw', 'list', 'localise', 'map', 'plan', 'replay', 'schema', 'sdf'];
const OFFLINE_FLAGS = 'seed set stub ticks tree json quiet for fault trace record checkpoint resume link reduce'.split(
  ' ',
);
/** The other shipped missions take long, and `test/missions` runs them. */
const QUICK_MISSIONS = ['dock', 'square'];

function canRun(name, [mission], flags) {
  if (!['run', 'verify'].includes(name)) return OFFLINE_COMMANDS.includes(name);
  const isQuick = QUICK_MISSIONS.includes(mission) || existsSync(mission);
  return isQuick && Object.keys(flags).every((flag) => OFFLINE_FLAGS.includes(flag));
}

/** Looks up the mission, params, rig, robot, faults and driver that a command names, and opens nothing but files. */
async function checkNames(name, [first], flags) {
  if (flags.broker) parseBrokerUrl(flags.broker);
  if (name === 'listen') await carryOut(['list', first, ...(flags.use ?? []).flatMap((file) => ['--use', file])]);
  if (!['run', 'trials', 'verify', 'world', 'send', 'stop'].includes(name)) return;
  if (name === 'stop' && flags.checkpoint && first === undefined) return;
  const setup = { ...setupOf(first, flags), rig: flags.rig, as: flags.as, faults: flags.fault };
  const sweep = flags.sweep && parseSweep(flags.sweep);
  for (const one of sweep ? sweep.values.map((value) => sweptSetup(setup, sweep.name, value)) : [setup]) {
    const plan = (await openSetup(one)).plan({ seed: flags.seed });
    if (one.faults) injectFaults(one.faults, plan);
  }
}

const carryOut = (words) => createProgram(COMMANDS).parseAsync(words, { from: 'user' });

async function parsed(words) {
  const program = createProgram(COMMANDS);
  let call = [];
  const commands = program.commands.flatMap((command) => (command.commands.length > 0 ? command.commands : command));
  for (const command of commands) command.action(() => (call = [command.name(), command.args, command.opts()]));
  await program.parseAsync(words, { from: 'user' });
  return call;
}

/** Resolves to whether it was run, and not only checked. */
async function take({ words, script, exists, npmScript }) {
  if (exists && !existsSync(join(PACKAGE_FOLDER, exists))) throw new Error(`There is no file ${exists}.`);
  if (npmScript && !readManifest().scripts[npmScript]) throw new Error(`There is no script ${npmScript}.`);
  if (script) await importModule(script);
  if (!words) return Boolean(script);
  const call = await parsed(words);
  const runs = canRun(...call);
  await (runs ? carryOut(words) : checkNames(...call));
  return runs;
}

const [stepsFile, outcomesFile] = process.argv.slice(2);
const outcomes = [];
for (const step of JSON.parse(readFileSync(stepsFile, 'utf8'))) {
  process.chdir(step.folder);
  [printed, process.exitCode] = ['', 0];
  const ran = await take(step).catch((error) => {
    process.exitCode = report(error);
    return false;
  });
  outcomes.push({ ran, code: process.exitCode, printed });
}
writeFileSync(outcomesFile, JSON.stringify(outcomes));
process.exit(0);

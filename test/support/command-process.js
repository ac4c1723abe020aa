// Runs the built command again for each message, since starting Node and warming the code up cost more than most
// commands do. After one that has loaded a user's code, or has left anything open, it exits as the command would.
import { createRequire } from 'node:module';

const [command, mark] = process.argv.slice(2);
const { stdout, stderr, exit } = process;
const writeOut = stdout.write;
const emitters = [process, stdout, stderr];
const { cache } = createRequire(import.meta.url);
const hasLoadedUsersCode = () => Object.keys(cache).some((file) => file.includes('/node_modules/jiti/'));
let count = 0;

/** Returns a function that removes the listeners that have been added since. */
function noteListeners(emitter) {
  const all = () => emitter.eventNames().flatMap((event) => emitter.listeners(event).map((it) => [event, it]));
  const before = new Set(all().map(([, listener]) => listener));
  return () => {
    for (const [event, listener] of all()) if (!before.has(listener)) emitter.off(event, listener);
  };
}

process.on('message', async ({ args, cwd }) => {
  const restorers = emitters.map(noteListeners);
  const openBefore = process.getActiveResourcesInfo().length;
  await new Promise((resolve) => {
    process.chdir(cwd);
    process.argv = [process.execPath, command, ...args];
    process.exit = (...code) => (code.length > 0 || hasLoadedUsersCode() ? exit(...code) : setImmediate(resolve));
    // A command that waits for nothing must end, as it would by itself.
    process.channel.unref();
    void import(`${command}?${++count}`);
  });
  process.channel.ref();
  if (process.getActiveResourcesInfo().filter((kind) => kind !== 'Immediate').length > openBefore) exit();
  for (const restore of restorers) restore();
  stdout.write = writeOut;
  for (const stream of [stdout, stderr]) stream.write(`${mark}${process.exitCode ?? 0}\n`);
  process.exitCode = undefined;
});

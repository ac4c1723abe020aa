import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import WebSocket from 'ws';
import { PAGE_SOCKET } from '../../inspector/model/protocol.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { marsupialJson } from '../support/project.ts';
import { until } from '../support/pty.ts';
import { PACKAGE, PATIENT_CREATE2, RUSH, skillsThat, whileDriving } from '../support/rigs.ts';

const [RIGHT_BUMPER, LEFT_BUMPER] = [1, 2];
const bump =
  (robot, bits = RIGHT_BUMPER) =>
  () =>
    (robot.sensors.bumpsAndDrops = bits);
const RECORD = ['--record', 'run.mcap'];
const replayed = async (folder) =>
  expect(await marsupialJson(['replay', 'run.mcap'], folder)).toMatchObject({ identical: true, complete: true });
const WITH_PIN = `${PATIENT_CREATE2}emergencyStop: switches.bumperLeft\n`;

/** A program of the user's own. Each line of its input is a command for the run. */
const asProgram = {
  files: {
    'main.mjs': `import { createInterface } from 'node:readline';
      import { loadMission, startMission } from ${PACKAGE};
      const run = startMission(await loadMission('mission.yaml', { rig: 'rig.yaml' }), { set: { port: process.argv[2] }, record: 'run.mcap' });
      const lines = createInterface({ input: process.stdin }).on('line', (line) => run.command(JSON.parse(line)));
      console.log(JSON.stringify(await run.done));
      lines.close();`,
  },
  start: (port) => [process.execPath, 'main.mjs', port],
};
const tell = (child, command) => () => child.stdin.write(`${JSON.stringify(command)}\n`);

async function inspectorOf(output) {
  const url = new URL(await until(() => /http:\S+/.exec(output.stderr)?.[0]));
  const socket = new WebSocket(`ws://${url.host}${PAGE_SOCKET}${url.search}`);
  await once(
    socket.on('error', () => undefined),
    'open',
  );
  return (command) => () => socket.send(JSON.stringify({ type: 'command', command }));
}

describeWithPrograms('socat')('a Create 2 under the command gets its stop bytes', () => {
  it.concurrent('on a broken invariant', () => {
    const steps = '[wait-until: switches.bumperRight, { skill: wait, name: pressed }]';
    const mission = `${RUSH.replace('do: rush', `do: { parallel: [rush, ${steps}] }`)}invariants: { calm: not anyone.pressed }`;
    return whileDriving({ files: { 'mission.yaml': mission } }, async ({ robot, stopsAfter, result }) => {
      await stopsAfter(bump(robot));
      expect(await result()).toMatchObject({ status: 'failure', broken: 'calm' });
    });
  });

  it.concurrent.each([
    ['a throw', 'throw new Error("oops")', /rush: oops/],
    ['an unhandled rejection', 'Promise.reject(new Error("oops"))', /not caught: oops/],
    ['an uncaught exception', 'setImmediate(() => { throw new Error("oops") })', /not caught: oops/],
  ])('on %s', (_, deed, reason) =>
    whileDriving({ deed }, async ({ robot, stopsAfter, result }) => {
      await stopsAfter(bump(robot));
      expect(await result()).toMatchObject({ status: 'failure', reason: expect.stringMatching(reason) });
    }),
  );

  it.concurrent('on process.exit in a skill, and its interface is closed', () =>
    whileDriving({ deed: 'process.exit(7)' }, async ({ robot, stopsAfter, ended }) => {
      await stopsAfter(bump(robot));
      expect((await ended).code).toBe(7);
      await until(() => robot.mode === 'off');
    }));

  it.concurrent.each(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGTSTP'])('on %s', (signal) =>
    whileDriving({}, async ({ child, stopsAfter, result }) => {
      await stopsAfter(() => child.kill(signal));
      expect((await result()).status).toBe('stopped');
    }),
  );

  it.concurrent('when a skill that starts after a rest freezes the process at its first command', () => {
    const freeze = 'base.drive({ forward: 0.1 }); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); }';
    const skill = `export const seize = defineSkill({ name: 'seize', summary: '', pushes: true, drives: ['base'], run({ base }) { ${freeze} });`;
    const files = {
      'skills.mjs': `${skillsThat()}\n${skill}`,
      'mission.yaml': RUSH.replace(
        'do: rush',
        'do: [{ race: [rush, wait-until: switches.bumperRight] }, wait: 0.3 s, seize]',
      ),
    };
    const rig = PATIENT_CREATE2.replace('frozenAfter: 20 s', 'frozenAfter: 2 s');
    return whileDriving({ rig, files }, async ({ robot, stopsAfter, isDriving }) => {
      await stopsAfter(bump(robot));
      await until(() => robot.heard.some(({ left }) => left > 0 && left < 200), 'its first command');
      await until(() => !isDriving(), 'the stop');
    });
  });

  it.concurrent('when the process is killed outright', () =>
    whileDriving({}, async ({ child, stopsAfter, ended }) => {
      await stopsAfter(() => child.kill('SIGKILL'));
      expect((await ended).code).toBe('SIGKILL');
    }));

  it.concurrent('on a stale sensor that a skill with no timeout reads, and drives again when it recovers', () => {
    const rig = PATIENT_CREATE2.replace('odometry: 20 s', 'odometry: 2 s');
    const files = { 'mission.yaml': RUSH.replace('do: rush', 'do: { do: [wait: 0.1 s, rush], retry: 1000 }') };
    return whileDriving(
      { rig, files, flags: RECORD },
      async ({ robot, child, folder, isDriving, stopsAfter, ended }) => {
        await stopsAfter(() => (robot.isSilent = true));
        await sleep(500);
        expect([isDriving(), robot.mode]).toEqual([false, 'safe']);
        robot.isSilent = false;
        await until(isDriving);
        child.kill('SIGTERM');
        await ended;
        await replayed(folder);
      },
    );
  });

  it.concurrent('on a stop pin, which latches', () =>
    whileDriving({ rig: WITH_PIN, flags: RECORD }, async ({ robot, folder, isDriving, stopsAfter, result }) => {
      await stopsAfter(bump(robot, LEFT_BUMPER));
      bump(robot, 0)();
      expect(await result()).toMatchObject({
        status: 'stopped',
        reason: 'emergency stop: switches.bumperLeft is true',
      });
      expect(isDriving()).toBe(false);
      await replayed(folder);
    }));

  it.concurrent("on the terminal's space bar", () => {
    const start = (_, usual) => [
      'socat',
      '-t30',
      'STDIO',
      // socat quits as soon as its child fails, and may then drop what that printed last.
      `SYSTEM:${[process.execPath, ...usual].join(' ')}; sleep 30,pty,setsid,ctty`,
    ];
    return whileDriving({ start }, async ({ child, output, stopsAfter }) => {
      await stopsAfter(() => child.stdin.write(' '));
      await until(() => output.stdout.includes('emergency stop: the space bar'));
    });
  });

  it.concurrent("on the inspector's pause, until it resumes, and on its emergency stop", () =>
    whileDriving(
      { flags: ['--inspect', '0', ...RECORD] },
      async ({ output, folder, isDriving, stopsAfter, result }) => {
        const ask = await inspectorOf(output);
        await stopsAfter(ask({ type: 'pause' }));
        await sleep(500);
        expect(isDriving()).toBe(false);
        ask({ type: 'resume' })();
        await until(isDriving);
        await stopsAfter(ask({ type: 'emergency-stop' }));
        expect((await result()).status).toBe('stopped');
        await replayed(folder);
      },
    ));
});

describeWithPrograms('socat')('a Create 2 under startMission gets its stop bytes', () => {
  it.concurrent('on an unhandled rejection, which still ends the program', () =>
    whileDriving({ ...asProgram, deed: 'Promise.reject(new Error("oops"))' }, async ({ robot, stopsAfter, ended }) => {
      await stopsAfter(bump(robot));
      expect(await ended).toMatchObject({ code: 1, stderr: expect.stringContaining('oops') });
    }));

  it.concurrent('on SIGTERM, which still ends the program, after the run', () =>
    whileDriving(asProgram, async ({ child, stopsAfter, ended, result }) => {
      await stopsAfter(() => child.kill('SIGTERM'));
      expect([(await result()).reason, (await ended).code]).toEqual(['stopped by SIGTERM', 'SIGTERM']);
    }));

  it.concurrent('at a breakpoint, whose skill moves nothing, and the stop pin works meanwhile', () => {
    const mission = RUSH.replace('do: rush', 'do: [race: [rush, receive: go], { skill: rush, name: again }]');
    const files = { ...asProgram.files, 'mission.yaml': mission };
    return whileDriving({ ...asProgram, files, rig: WITH_PIN }, async (run) => {
      tell(run.child, { type: 'breakpoints', breakpoints: [{ robot: 'anyone', path: 'sequence/again' }] })();
      await run.stopsAfter(tell(run.child, { type: 'send', robot: 'anyone', event: 'go' }));
      const heard = run.robot.heard.length;
      await sleep(500);
      bump(run.robot, LEFT_BUMPER)();
      expect((await run.result()).reason).toMatch('bumperLeft');
      expect(run.robot.heard.slice(heard).filter(({ left }) => left)).toEqual([]);
      await replayed(run.folder);
    });
  });
});

describeWithPrograms('socat')('the other bases get their stop bytes', () => {
  /** The skill reads only what every base has, and a message sets off its deed. */
  const filesThat = (deed = '') => ({
    ...asProgram.files,
    'mission.yaml': RUSH.replace('do: rush', 'do: { race: [rush, [receive: go, deed]] }'),
    'skills.mjs': `import { defineSkill } from ${PACKAGE};
      const never = new Promise(() => {});
      export const rush = defineSkill({ name: 'rush', summary: '', reads: ['odometry'], drives: ['base'],
        run: ({ base }) => (base.drive({ forward: 9 }), never) });
      export const deed = defineSkill({ name: 'deed', summary: '', run() { ${deed}; return never; } });`,
  });

  it.concurrent.each(['arduino-bridge', 'marsupial-board'])('%s, on a pause and on SIGHUP', (base) =>
    whileDriving({ ...asProgram, base, files: filesThat() }, async ({ child, isDriving, stopsAfter, result }) => {
      await stopsAfter(tell(child, { type: 'pause' }));
      tell(child, { type: 'resume' })();
      await until(isDriving);
      await stopsAfter(() => child.kill('SIGHUP'));
      expect((await result()).reason).toBe('stopped by SIGHUP');
    }),
  );

  it.concurrent.each([
    ['arduino-bridge', 'process.kill(process.pid, "SIGKILL")', 'SIGKILL'],
    ['marsupial-board', 'Promise.reject(new Error("oops"))', 1],
  ])('%s, on %s', (base, deed, code) =>
    whileDriving({ ...asProgram, base, files: filesThat(deed) }, async ({ child, stopsAfter, ended }) => {
      await stopsAfter(tell(child, { type: 'send', robot: 'anyone', event: 'go' }));
      expect((await ended).code).toBe(code);
    }),
  );
});

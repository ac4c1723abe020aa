import { finalize, firstValueFrom, NEVER, race, tap, timer } from 'rxjs';
import { z } from 'zod';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { workbench } from '../support/workbench.ts';

const skill = (run, more) =>
  defineSkill({ name: 'go', summary: '', reads: ['battery'], drives: ['base'], run, ...more });
const bang = () => {
  throw new Error('bang');
};
const forward = (pace, seconds) => (context) => {
  context.base.drive({ forward: pace });
  return seconds === undefined ? NEVER : context.clock.sleep(seconds);
};
const glide = skill(forward(1), { name: 'glide', windDown: { within: '2 s', run: forward(0.1, 1) } });

async function run(task, haltAt) {
  const bench = workbench();
  const result = bench.start(task);
  bench.clock.after(1, () => bench.battery$.next({ level: 1 }));
  if (haltAt !== undefined) bench.clock.after(haltAt, result.halt);
  await bench.clock.run(20);
  return {
    ...result,
    bench,
    paces: bench.wire.map(([t, , command]) => `${t}: ${command.forward ?? command}`),
    warnings: bench.eventsOf('note').map(({ text }) => text),
  };
}

test.each([
  ['a subscriber', ({ battery }) => battery.samples$.subscribe(bang)],
  ['an async subscriber', ({ battery }) => battery.samples$.subscribe(async () => bang())],
  ['an operator with no error handler', ({ battery }) => battery.samples$.pipe(tap(bang)).subscribe()],
  ['a complete handler', ({ clock }) => clock.sleep(1).subscribe({ complete: bang })],
  ['a teardown', ({ clock }) => clock.sleep(1).pipe(finalize(bang)).subscribe()],
  ['scheduled work', ({ clock }) => clock.scheduler.schedule(bang, 1000)],
])('a throw in %s fails the skill and stops the wheels', async (_, setUp) => {
  const task = skill((context) => {
    setUp(context);
    return forward(1)(context);
  });
  expect(await run(task)).toMatchObject({
    reason: expect.stringMatching(/^rover: go: .*bang/s),
    paces: ['0: 1', '1: stop'],
  });
});

test('a command of NaN never reaches the wheels', async () => {
  expect(await run(skill(forward(Number.NaN)))).toMatchObject({ reason: expect.stringMatching(/NaN/), paces: [] });
});

test('a halt while it awaits the first value of a stream is no fault', async () => {
  const task = skill(async ({ clock }) => void (await firstValueFrom(clock.every(5))));
  expect((await run(task, 1)).warnings).toEqual([]);
});

test('a halt runs finally blocks, drops their commands, and reports what they throw', async () => {
  const task = skill(async (context) => {
    try {
      await forward(1, 9)(context);
    } finally {
      context.base.drive({ forward: 2 });
      bang();
    }
  });
  const { bench, ...halted } = await run(task, 1);
  expect(halted).toMatchObject({ paces: ['0: 1', '1: stop'], warnings: ['its clean-up threw: bang'] });
  expect(bench.eventsOf('dropped')).toMatchObject([{ t: 1, path: 'go', command: { forward: 2 } }]);
});

test('code that catches everything and tries again comes to rest after a halt', async () => {
  const task = skill(async (context) => {
    for (;;) await forward(1, 9)(context).then(undefined, () => undefined);
  });
  expect(await run(task, 1)).toMatchObject({ paces: ['0: 1', '1: stop'], warnings: [] });
});

test("a skill's streams and timers fall silent when it ends", async () => {
  const heard = [];
  const task = skill(({ battery, clock }) => {
    for (const stream$ of [battery.samples$, clock.every(1), timer(1000, 1000, clock.scheduler)])
      stream$.subscribe((value) => heard.push(value));
    return clock.sleep(0.5);
  });
  expect([(await run(task)).status, heard]).toEqual(['success', []]);
});

test('outputs are checked', async () => {
  const counting = (count) => skill(() => ({ count }), { outputs: { count: z.int() } });
  expect((await run(counting(2))).outputs).toEqual({ count: 2 });
  expect((await run(counting('many'))).reason).toMatch(/bad output "count"/);
});

describe('a wind-down', () => {
  test('follows a halt without a stop between, and follows nothing else', async () => {
    expect((await run(glide, 1)).paces).toEqual(['0: 1', '1: 0.1', '2: stop']);
    const brief = skill(forward(1, 1), { windDown: { within: 2, run: forward(0.1, 1) } });
    expect((await run(brief)).paces).toEqual(['0: 1', '1: stop']);
  });

  test('is cut off at its limit', async () => {
    expect(await run(skill(forward(1), { windDown: { within: 2, run: forward(0.1) } }), 1)).toMatchObject({
      paces: ['0: 1', '1: 0.1', '3: stop'],
      warnings: ['its wind-down failed: it took more than 2 s'],
    });
  });

  test("of a child comes before its parent's", async () => {
    const parent = skill(({ run }) => run(glide), { windDown: { within: 2, run: forward(-1, 1) } });
    expect((await run(parent, 1)).paces).toEqual(['0: 1', '1: 0.1', '2: -1', '3: stop']);
  });
});

describe('a skill that runs another', () => {
  const impatient = ({ run, clock }) => race(run(glide), clock.sleep(1));

  test('has the wheels back when the step ends, even if that left something winding down', async () => {
    const parent = skill(async (context) => {
      await context.run(skill(impatient));
      await forward(5, 1)(context);
    });
    expect((await run(parent)).paces).toEqual(['0: 1', '1: 0.1', '2: 5', '3: stop']);
  });

  test('can halt it and command at once: the newest command follows the wind-down', async () => {
    const parent = skill(async (context) => {
      await impatient(context).forEach(() => {});
      context.base.drive({ forward: 4 });
      await forward(5, 3)(context);
    });
    expect((await run(parent)).paces).toEqual(['0: 1', '1: 0.1', '2: 5', '4: stop']);
    expect((await run(parent, 1.5)).paces).toEqual(['0: 1', '1: 0.1', '2: stop']);
  });

  test('cannot command what it has lent, nor lend what it does not hold', async () => {
    const meddler = skill(({ run, clock, base }) => {
      clock.every(1).subscribe(() => base.drive({ forward: 9 }));
      return run(glide);
    });
    expect((await run(meddler)).reason).toMatch(/base is being driven by go\/glide/);
    expect((await run(skill(({ run }) => run(glide), { drives: [] }))).reason).toMatch(/does not list "base"/);
  });

  test("can catch its failure, which keeps the child's place", async () => {
    const parent = skill(({ run }) => run(skill(bang, { name: 'child' })).then(undefined, ({ path }) => ({ path })), {
      outputs: { path: z.string() },
    });
    expect((await run(parent)).outputs).toEqual({ path: 'go/child' });
  });
});

test.each([
  [{ name: '' }, /needs a name/],
  [{ drives: 'base' }, /are lists/],
  [{ inputs: { far: '1 m' } }, /"far" needs a schema/],
  [{ inputs: { base: z.string() } }, /both an input and a device/],
])('a mistaken declaration is refused at once: case %#', (mistake, message) => {
  expect(() => skill(bang, mistake)).toThrow(message);
});

test('the log tells the whole story, in order and stamped by the clock', async () => {
  const { bench } = await run(skill(forward(1, 2)));
  expect(bench.events.map(({ t, type, phase }) => `${t} ${phase ?? type}`)).toEqual([
    ...['0 started', '0 lease', '0 command', '1 sample'],
    ...['2 lease', '2 success', '2 stop'],
  ]);
});

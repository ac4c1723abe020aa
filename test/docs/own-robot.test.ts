import { describeWithPrograms } from '../support/programs.ts';
import { folderWith, marsupialJson } from '../support/project.ts';
import { Pty } from '../support/pty.ts';
import { textOf } from './support/blocks.ts';

const PAGE = 'docs/guide/own-robot.md';
const TRACK = 0.31;
const STEP = 0.02;

/** The board that the page describes. Its wheels roll only as it reports, so a busy machine changes nothing. */
function emulateCart(pty) {
  const truth = { x: 0, y: 0, heading: 0 };
  const rolled = { left: 0, right: 0 };
  const timer = setInterval(() => {
    const [, ...speeds] = [...String(pty.received).matchAll(/V (-?\d+) (-?\d+)\n/g)].at(-1) ?? [0, 0, 0];
    const [left, right] = speeds.map((speed) => (Number(speed) / 1000) * STEP);
    truth.heading += (right - left) / TRACK;
    truth.x += ((left + right) / 2) * Math.cos(truth.heading);
    truth.y += ((left + right) / 2) * Math.sin(truth.heading);
    rolled.left += left;
    rolled.right += right;
    pty.write(`D ${Math.round(1000 * rolled.left)} ${Math.round(1000 * rolled.right)}\n`);
  }, 1000 * STEP);
  return { truth, switchOff: () => clearInterval(timer) };
}

describeWithPrograms('socat')("the manual's driver for a base", () => {
  test('takes an emulated cart to the door', async () => {
    const pty = await Pty.open();
    const { truth, switchOff } = emulateCart(pty);
    const rig = textOf(PAGE, '# cart-rig.yaml')
      .replace('/dev/ttyUSB0', `${pty.path}, silence: 20 s`)
      .replace('0.2 m/s', '0.5 m/s');
    const folder = folderWith({
      'cart.ts': textOf(PAGE, '// cart.ts'),
      'cart.yaml': textOf(PAGE, '# cart.yaml'),
      'rig.yaml': `${rig}startUp: 60 s\nfrozenAfter: 20 s\nstaleAfter: { odometry: 20 s }\n`,
      'errand.yaml': textOf(PAGE, '# errand.yaml').replace(', go-to: dock', ''),
    });
    const result = await marsupialJson(['run', 'errand.yaml', '--rig', 'rig.yaml'], folder).finally(switchOff);
    await pty.close();
    expect(result).toMatchObject({ status: 'success' });
    expect(Math.hypot(truth.x - 1, truth.y - 0.5)).toBeLessThan(0.2);
  });
});

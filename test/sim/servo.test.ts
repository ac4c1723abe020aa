import { robotModelSchema, simulate } from '../support/simulated.ts';

const modelWith = (devices) =>
  robotModelSchema.parse({ version: 1, name: 'm', size: { length: 0.2, width: 0.2, height: 0.2 }, devices });

describe("the twins of a bridge's pins", () => {
  const start = () => {
    const model = modelWith({ pan: { kind: 'servo', speed: 2 }, fan: { kind: 'output', safe: 0, max: 1 } });
    const { simulation, run } = simulate({ robots: { robot: { model } } });
    return { ...simulation.devices('robot'), run, outputs: () => simulation.outputs('robot') };
  };

  it('turn a servo at its speed, to the end of its turn even if it is stopped', async () => {
    const { pan, run, outputs } = start();
    pan.actuator.command(-1);
    await run(0.255);
    expect(outputs().pan).toBeCloseTo(-0.5, 6);
    pan.actuator.stop('emergency');
    await run(1);
    expect(outputs().pan).toBeCloseTo(-1, 9);
  });

  it('refuse what the real pins would', () => {
    const { pan, fan } = start();
    expect(() => pan.actuator.command(2)).toThrow('pan turns from -1.571 to 1.571 rad, and cannot reach 2');
    expect(() => fan.actuator.command(-0.1)).toThrow('fan takes a number from 0 to 1, not -0.1');
    expect(() => modelWith({ pan: { kind: 'servo', min: 1, max: 0 } })).toThrow('It must be above min.');
  });
});

import { describeWithPrograms } from '../support/programs.ts';
import { Pty } from '../support/pty.ts';
import { missionFile, PATIENCE, start, startBroker } from '../support/team.ts';

const ptys = [];
afterAll(() => Promise.all(ptys.map((pty) => pty.close())));

/** Radios on one channel: what one sends, all the others hear, with a bit flipped in every so many bytes. */
async function channel(count, damageEvery = Number.POSITIVE_INFINITY) {
  const radios = await Promise.all(Array.from({ length: count }, () => Pty.open()));
  const air = { radios, damaged: 0 };
  let passed = 0;
  for (const radio of radios) {
    radio.onData((bytes) => {
      const heard = bytes.map((byte) => (++passed % damageEvery === 0 && ++air.damaged ? byte ^ 4 : byte));
      for (const other of radios) if (other !== radio) other.write(heard);
    });
  }
  ptys.push(...radios);
  return air;
}

describeWithPrograms('mosquitto', 'socat')('a mother', () => {
  test.concurrent(
    'relays between two children on a noisy radio and the network, also once her own tree has ended',
    async () => {
      const [{ url }, air] = await Promise.all([startBroker('mosquitto'), channel(3, 700)]);
      const file = missionFile(`
robots:
  mother: { do: { meet: start, among: [left, right, desk] } }
  desk:
    do:
      - { meet: start, among: [mother] }
      - { request: count, to: left, data: 3, within: 3 min, into: n }
      - log: desk has $n
  left:
    do:
      - { meet: start, among: [mother] }
      - { receive: count, into: n }
      - { request: add, to: right, data: $n, within: 3 min, into: sum }
      - { reply: count, data: $sum }
  right:
    do: [{ meet: start, among: [mother] }, { receive: add, into: n }, { reply: add, data: $(n + 4) }]`);
      const [hers, lefts, rights] = air.radios.map(({ path }) => path);
      const team = [
        ['desk', '--broker', url],
        ['left', '--radio', lefts],
        ['right', '--radio', rights],
        ['mother', '--broker', url, '--relay', hers],
      ].map((args) => start(['run', file, '--as', ...args]));
      expect(await Promise.all(team.map(({ ended }) => ended))).toEqual([0, 0, 0, 0]);
      expect(team[0].output).toContain('desk has 7');
      expect(air.damaged).toBeGreaterThan(3);
    },
    PATIENCE,
  );

  test.concurrent(
    'lets no child begin without her, and passes an emergency stop on over a radio that was replugged',
    async () => {
      const [{ url }, { radios }] = await Promise.all([startBroker('mosquitto'), channel(2)]);
      const file = missionFile('robots: { mother: { do: { receive: go } }, child: { do: [log: begun, receive: go] } }');
      const child = start(['run', file, '--as', 'child', '--radio', radios[1].path]);
      await child.says(/Waiting for a mother/);
      expect(child.output).not.toContain('begun');
      const mother = start(['run', file, '--as', 'mother', '--broker', url, '--relay', radios[0].path]);
      await child.says(/begun/);
      await radios[0].unplug();
      await mother.says(/its radio is down/);
      await radios[0].plugIn();
      await start(['stop', 'team', '--broker', url]).ended;
      await child.says(/operator has stopped the team/);
      expect([await child.ended, await mother.ended]).toEqual([1, 1]);
    },
    PATIENCE,
  );
});

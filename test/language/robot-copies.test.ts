import { missionOf, problemsOf, runText } from '../support/missions.ts';

const team = (count = '$size', more = '') => `version: 1
params: { size: 2 }
robots:
  rover:
    count: ${count}
    model: rover
    start: { x: 0, y: $number }
    do: { log: I am $number }
${more}`;

test('a count makes numbered robots, and a param can set it', async () => {
  expect((await runText(team())).notes).toEqual(['I am 1', 'I am 2']);
  const { robots } = (await missionOf(team())).plan({ set: { size: '3' } });
  expect(robots.map(({ name, start }) => `${name} ${start.y}`)).toEqual(['rover-1 1', 'rover-2 2', 'rover-3 3']);
});

test.each([
  [team('1.5'), '5:12 error: 1.5 is no number of robots'],
  [team('1001'), 'from 0 to 1000'],
  [team('$sise'), 'Did you mean "size"?'],
  [team('2', '  rover-2: { do: wait }'), '9:3 error: A "count" makes a robot called "rover-2" too'],
  [team('2').replace('size', 'number'), 'no param can have that name'],
])('a mistake with it is named: %#', async (text, message) => {
  expect(await problemsOf(text)).toEqual([expect.stringContaining(message)]);
});

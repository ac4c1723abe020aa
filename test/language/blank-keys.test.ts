import { problemsOf } from '../support/missions.ts';

test.each(['filters', 'referees', 'world'])("a mission's blank %s is an error", async (key) => {
  expect(await problemsOf(`version: 1\nmodel: rover\ndo: succeed\n${key}:\n`)).toContainEqual(
    expect.stringMatching(`^mission.yaml:4:\\d+ error: "${key}" is blank`),
  );
});

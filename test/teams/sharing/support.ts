/** The coordinator's reports of one thing, with their times. */
export const reportsOf = (events, thing) =>
  events.flatMap(({ type, name, value, t }) =>
    type === 'report' && name === 'shared' ? [{ t, ...value.things[thing], lost: value.lost }] : [],
  );

/** Who held a thing, one after the other. */
export const holdersOf = (events, thing) =>
  reportsOf(events, thing)
    .map(({ holders }) => holders.join('+'))
    .filter((holders, index, all) => holders !== '' && holders !== all[index - 1]);

/** A step that holds something, and says when it is in and out. */
export const use = (thing, seconds = 1, inner = []) => ({
  hold: thing,
  do: [{ log: `in ${thing}` }, { wait: seconds }, ...inner, { log: `out ${thing}` }],
});

/** The most robots that were in their steps of `use` at once. */
export function mostIn(events, thing) {
  const inside = new Set();
  const counts = events.map(({ text, robot }) => {
    if (text === `in ${thing}`) inside.add(robot);
    if (text === `out ${thing}`) inside.delete(robot);
    return inside.size;
  });
  return counts.reduce((most, count) => Math.max(most, count), 0);
}

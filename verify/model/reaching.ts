import { IntList } from './state-store.ts';

/**
 * Marks with 1 each of `size` states from which one of `ends` can be reached. The steps from a state are those of
 * `targets` from its place in `firstTarget` up to the next state's.
 */
export function statesReaching(ends: IntList, size: number, firstTarget: IntList, targets: IntList): Uint8Array {
  const marked = new Uint8Array(size);
  for (let index = 0; index < ends.length; index++) marked[ends.at(index)] = 1;

  // Most ways lead away from the start, so one sweep from the far end leaves few states open.
  const open = new IntList();
  for (let state = firstTarget.length - 2; state >= 0; state--) {
    for (let edge = firstTarget.at(state); marked[state] === 0 && edge < firstTarget.at(state + 1); edge++)
      marked[state] = marked[targets.at(edge)] as number;
    if (marked[state] === 0) open.push(state);
  }

  const eachOpenStep = (visit: (source: number, target: number) => void): void => {
    for (let index = 0; index < open.length; index++) {
      const state = open.at(index);
      for (let edge = firstTarget.at(state); edge < firstTarget.at(state + 1); edge++) visit(state, targets.at(edge));
    }
  };
  const firstSource = new Int32Array(size + 1);
  eachOpenStep((_, target) => (firstSource[target] as number)++);
  for (let state = 1; state <= size; state++) (firstSource[state] as number) += firstSource[state - 1] as number;
  const sources = new Int32Array(firstSource[size] as number);
  eachOpenStep((source, target) => {
    sources[--(firstSource[target] as number)] = source;
  });

  // Their steps are now turned round, to be walked back from every marked state.
  const queue = new IntList();
  for (let state = 0; state < size; state++) if (marked[state] === 1) queue.push(state);
  for (let index = 0; index < queue.length; index++) {
    const state = queue.at(index);
    for (let edge = firstSource[state] as number; edge < (firstSource[state + 1] as number); edge++) {
      const source = sources[edge] as number;
      if (marked[source] === 0) queue.push(source);
      marked[source] = 1;
    }
  }
  return marked;
}

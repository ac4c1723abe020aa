/** `locateEdge` reads this many pixels on each side. */
export const EDGE_REACH = 4;
/** The edge may be blurred over this many pixels on each side. Those beyond give the two plain levels. */
const BLUR_REACH = 2;

/**
 * Finds a step between two plain levels to a fraction of a pixel, from the share that each level has of the pixels
 * across it. Blur leaves that sum as it is. Gives nothing if there is no step within two pixels of `near`.
 *
 * @example
 * const row = [9, 9, 9, 9, 3, 1, 1, 1, 1];
 * locateEdge((u) => row[u], 4); // 3.75
 */
export function locateEdge(read: (index: number) => number, near: number): number | undefined {
  const middle = Math.round(near);
  const mean = (from: number, to: number): number => {
    let sum = 0;
    for (let offset = from; offset <= to; offset++) sum += read(middle + offset);
    return sum / (to - from + 1);
  };
  const before = mean(-EDGE_REACH, -BLUR_REACH - 1);
  const after = mean(BLUR_REACH + 1, EDGE_REACH);
  const share = (mean(-BLUR_REACH, BLUR_REACH) - after) / (before - after);
  return share > 0 && share < 1 ? middle + (share - 0.5) * (2 * BLUR_REACH + 1) : undefined;
}

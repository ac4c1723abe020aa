/** A height in metres for each place. It is a pure function, so a camera, a replay and the inspector all see the same ground. */
export type Relief = (x: number, y: number) => number;

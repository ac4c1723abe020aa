/** Rapier's collision groups: what a collider is, in the upper half, and what it meets, in the lower. */
const layer = (is: number, meets: number): number => (is << 16) | meets;
const [GROUND, FOOT, HULL] = [1, 2, 4];

/** Only feet and wheels meet the ground. A ball costs far less than a box there, and catches on no seam. */
export const LAYERS = { ground: layer(GROUND, FOOT), foot: layer(FOOT, GROUND), hull: layer(HULL, HULL) };

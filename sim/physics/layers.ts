/** Rapier's collision groups: what a collider is, in the upper half, and what it meets, in the lower. */
const layer = (is: number, meets: number): number => (is << 16) | meets;
const [GROUND, FOOT, BELT, WHEEL, HULL] = [1, 2, 4, 8, 16];

/** Only feet meet the ground, since a ball costs far less than a box there. A wheel meets its belt. */
export const LAYERS = {
  ground: layer(GROUND, FOOT),
  foot: layer(FOOT, GROUND),
  belt: layer(BELT, WHEEL),
  wheel: layer(WHEEL, BELT),
  hull: layer(HULL, HULL),
};

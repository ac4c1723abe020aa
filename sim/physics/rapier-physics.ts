import { ColliderDesc, World as Engine, init, RigidBodyDesc } from '@dimforge/rapier3d-deterministic-compat';
import { quaternionOf } from '../../algorithms/geometry/rotation.ts';
import { fixedSolids } from '../layout.ts';
import type { Solid } from '../solid.ts';
import { groundOf } from '../terrain/terrain.ts';
import { EngineBody } from './engine-body.ts';
import type { StartPhysics } from './physics.ts';
import { hullOf, LAYERS } from './shapes.ts';

const GRAVITY = { x: 0, y: 0, z: -9.81 };
/** Seconds. Times that differ by less are one time, written two ways. */
const ROUNDING = 1e-7;

await init();

/** The engine moves the bodies that are `rigid`. To those, all others are walls that may move. */
export const startPhysics: StartPhysics = (world, space) => {
  const engine = new Engine(GRAVITY);
  const ground = groundOf(world) ?? (() => 0);
  for (const solid of fixedSolids(world)) engine.createCollider(prism(solid));
  const moved = space.bodies.flatMap((body) => (body.rigid ? new EngineBody(engine, ground, body, body.rigid) : []));
  const rigidBodies = moved.map(({ body }) => body);
  const others = space.bodies.flatMap((body) => {
    if (body.rigid) return [];
    const { x, y, z } = body.stance;
    const placed = RigidBodyDesc.kinematicPositionBased()
      .setTranslation(x, y, z)
      .setRotation(quaternionOf(body.stance));
    const part = engine.createRigidBody(placed);
    engine.createCollider(hullOf(body.model.size), part);
    return { body, part };
  });
  let due = 0;

  return {
    step(seconds) {
      due += seconds;
      if (due + ROUNDING < (world.physics?.step ?? 0)) return;
      engine.timestep = due;
      due = 0;
      for (const { body, part } of others) {
        part.setNextKinematicTranslation(body.stance);
        part.setNextKinematicRotation(quaternionOf(body.stance));
      }
      for (const each of moved) each.prepare();
      engine.step();
      for (const each of moved) each.follow();
      // Rigid bodies are meant to touch each other. Touching anything else is a collision.
      const contact = space.obstruction(rigidBodies);
      if (contact) space.contacts.push(contact);
    },
    free: () => engine.free(),
  };
};

function prism({ outline, bottom, top }: Solid): ColliderDesc {
  const corners = outline.flatMap(({ x, y }) => [x, y, bottom, x, y, top]);
  return (ColliderDesc.convexHull(Float32Array.from(corners)) as ColliderDesc).setCollisionGroups(LAYERS.hull);
}

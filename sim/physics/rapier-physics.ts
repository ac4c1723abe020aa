import { ColliderDesc, World as Engine, init, RigidBodyDesc } from '@dimforge/rapier3d-deterministic-compat';
import { quaternionOf } from '../../algorithms/geometry/rotation.ts';
import { fixedSolids } from '../layout.ts';
import type { Solid } from '../solid.ts';
import { ROUNDING } from '../step.ts';
import { groundOf } from '../terrain/terrain.ts';
import { EngineBody } from './engine-body.ts';
import type { StartPhysics } from './physics.ts';
import { hullOf, LAYERS } from './shapes.ts';
import { partOf, Touches } from './touches.ts';

const GRAVITY = { x: 0, y: 0, z: -9.81 };

/** Half of the engine's own. Slow robots need no more. */
const SUBSTEPS = 2;

await init();

/** The engine moves the bodies that are `rigid`. To those, all others are walls that may move. */
export const startPhysics: StartPhysics = (world, space) => {
  const engine = new Engine(GRAVITY);
  engine.numSolverIterations = SUBSTEPS;
  const ground = groundOf(world) ?? (() => 0);
  const touches = new Touches(engine);
  for (const solid of fixedSolids(world)) touches.add(engine.createCollider(prism(solid)), { solid, body: undefined });
  const moved = space.bodies.flatMap((body) => (body.rigid ? new EngineBody(engine, ground, body, body.rigid) : []));
  for (const each of moved) touches.addMoved(each);
  const others = space.bodies.flatMap((body) => {
    if (body.rigid) return [];
    const { x, y, z } = body.stance;
    const placed = RigidBodyDesc.kinematicPositionBased()
      .setTranslation(x, y, z)
      .setRotation(quaternionOf(body.stance));
    const part = engine.createRigidBody(placed);
    touches.add(engine.createCollider(hullOf(body.model.size), part), partOf(body));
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
      advance(engine);
      for (const each of moved) each.follow(engine.timestep);
      space.contacts.push(...touches.read());
    },
    free: () => engine.free(),
  };
};

/** The engine's own `step` also searches all bodies for soft ones that have torn, which costs a third as much again. */
function advance(engine: Engine): void {
  const { gravity, integrationParameters, islands, broadPhase, narrowPhase, bodies, colliders } = engine;
  const parts = [bodies, colliders, engine.softBodies, engine.impulseJoints, engine.multibodyJoints] as const;
  engine.physicsPipeline.step(
    gravity,
    integrationParameters,
    islands,
    broadPhase,
    narrowPhase,
    ...parts,
    engine.ccdSolver,
  );
}

function prism({ outline, bottom, top }: Solid): ColliderDesc {
  const corners = outline.flatMap(({ x, y }) => [x, y, bottom, x, y, top]);
  return (ColliderDesc.convexHull(Float32Array.from(corners)) as ColliderDesc).setCollisionGroups(LAYERS.hull);
}

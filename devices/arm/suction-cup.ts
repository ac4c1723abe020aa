import { onTool, THE_CUP } from '../../algorithms/control/arm-kinematics.ts';
import { contains } from '../../algorithms/geometry/polygon.ts';
import { compose, distanceBetween, type Point, type Point3, relativeTo } from '../../algorithms/geometry/pose.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { Body } from '../../sim/body.ts';
import type { OwnedSolid } from '../../sim/contact.ts';
import type { Engine } from '../../sim/fitted-device.ts';
import { fixedSolids, UNNAMED } from '../../sim/layout.ts';
import { createSolid, type Solid } from '../../sim/solid.ts';
import type { ArmSpec, ToolPose } from './spec.ts';

/** Metres by which the cup gives when it is pressed on something. Beyond that, the arm is blocked. */
const GIVE = 0.004;
const FLOOR: OwnedSolid = { solid: createSolid(UNNAMED.floor, [], 0, 0), body: undefined };

/** The end of an arm: a point that feels what it is pressed on, and carries an item that it has sealed on. */
export class SuctionCup {
  /** The item that hangs on it. */
  load: Body | undefined;
  contact: boolean;
  readonly #arm: ArmSpec;
  readonly #engine: Engine;
  readonly #fixed: readonly Solid[];
  #tool: ToolPose;

  constructor(arm: ArmSpec, engine: Engine, tool: ToolPose, load: string | undefined) {
    this.#arm = arm;
    this.#engine = engine;
    this.#fixed = fixedSolids(engine.world);
    this.#tool = tool;
    this.load = load === undefined ? undefined : engine.space.body(load);
    this.contact = this.load !== undefined || this.#pressure(tool).depth >= 0;
  }

  /** Returns false, and stays, if the cup or its load would be pushed into something. */
  moveTo(tool: ToolPose, seconds: number): boolean {
    const [from, to] = [this.#inWorld(this.#tool), this.#inWorld(tool)];
    const speed = Math.hypot(to.x - from.x, to.y - from.y, to.z - from.z) / seconds;
    if (this.load) {
      const { stance } = this.load;
      const z = stance.z + to.z - from.z;
      const pose = compose(to, relativeTo(from, stance));
      if (z < this.load.footing(pose).z - GIVE) return this.#hit(this.load, FLOOR, pose, speed);
      if (!this.#engine.space.shift(this.load, pose, z, seconds)) return false;
    } else {
      const { depth, on } = this.#pressure(tool);
      if (depth > GIVE && depth > this.#pressure(this.#tool).depth) return this.#hit(this.#engine.body, on, to, speed);
      this.contact = depth >= 0;
    }
    this.#tool = tool;
    return true;
  }

  /** An arm that reaches out of its robot can be driven into things, though it does not stop the robot. */
  feelWhileDriving(): void {
    const { body, space } = this.#engine;
    if (!body.twist || this.load) return;
    const cup = this.#inWorld(this.#tool);
    if (space.isAlone(body, Math.max(0, distanceBetween(cup, body.stance) - body.radius))) return;
    const { depth, on } = this.#pressure(this.#tool);
    if (depth <= GIVE || on === FLOOR) return;
    this.#hit(body, on, cup, Math.hypot(body.speedAlong({ x: 1, y: 0 }, cup), body.speedAlong({ x: 0, y: 1 }, cup)));
  }

  #hit(mover: Body, other: OwnedSolid, at: Point, speed: number): false {
    const [solid = other.solid] = mover.solids;
    this.#engine.space.contacts.push({ mover, solid, other, push: { x: 0, y: 0, depth: 0 }, at, speed, oncoming: 0 });
    return false;
  }

  /** Takes hold of the item that it is pressed on, or lets go of its load. */
  suck(isOn: boolean): void {
    if (!this.contact || (isOn && this.load)) return;
    const { body, space } = this.#engine;
    const before = this.load;
    if (before) before.heldBy = undefined;
    const { depth, on } = this.#pressure(this.#tool);
    this.load = isOn && depth >= 0 && on.body && this.#sealsOn(on.body) ? on.body : undefined;
    this.contact = before !== undefined || depth >= 0;
    if (this.load) this.load.heldBy = body;
    if (this.load !== before) space.settle();
  }

  #sealsOn({ name, stance, model, heldBy, rigid }: Body): boolean {
    const { items } = this.#engine.world;
    const item = Object.hasOwn(items, name) ? items[name] : undefined;
    const { x, y } = relativeTo(stance, this.#inWorld(this.#tool));
    const margin = Math.min(model.size.length / 2 - Math.abs(x), model.size.width / 2 - Math.abs(y));
    return (
      item !== undefined && !heldBy && !rigid && item.mass <= this.#arm.payload && margin >= this.#arm.cupDiameter / 2
    );
  }

  /** How far the cup would be below the highest surface at its place, and whose that is. Its own robot is not counted. */
  #pressure(tool: ToolPose): { readonly depth: number; readonly on: OwnedSolid } {
    const { body, space } = this.#engine;
    const cup = this.#inWorld(tool);
    let [top, on]: [number, OwnedSolid] = [body.ground?.(cup.x, cup.y) ?? 0, FLOOR];
    const feel = (solids: readonly Solid[], owner?: Body): void => {
      for (const solid of solids)
        if (solid.top > top && solid.bottom < cup.z && contains(solid.outline, cup))
          [top, on] = [solid.top, { solid, body: owner }];
    };
    feel(this.#fixed);
    for (const other of space.bodies) if (other !== body) feel(other.solids, other);
    return { depth: top - cup.z, on };
  }

  #inWorld(tool: ToolPose): Pose & Point3 {
    const { stance } = this.#engine.body;
    const cup = onTool(this.#arm, tool, THE_CUP);
    const { x, y, heading } = compose(stance, cup);
    return { x, y, heading, z: stance.z + cup.z };
  }
}

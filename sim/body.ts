import type { Point } from '../algorithms/geometry/pose.ts';
import type { Pose, Twist } from '../core/values/pose.ts';
import type { BoxSize } from '../core/world/appearance.ts';
import type { Rigid } from '../core/world/rigid.ts';
import type { RobotModel } from '../core/world/robot-model.ts';
import type { ToolPose } from '../devices/specs.ts';
import { type Block, blocksOf, type Figure, placeBlock, type Stance } from './shape.ts';
import type { Bounds, Solid } from './solid.ts';
import type { Ability, Relief } from './terrain/relief.ts';
import { type Footing, footingOn } from './terrain/relief.ts';

const ON_THE_FLOOR: Footing = { z: 0 };

/** Where a body starts. With `z`, it stands that far above the ground, as in a bay. */
export type Start = Pose & { readonly z?: number };

/** In the world's frame. */
export type Velocity = Point & { readonly turn: number };

/** How fast the point `at` of a body goes in a direction, if the body's `centre` has this velocity. */
export const speedAlong = (direction: Point, at: Point, centre: Point, { x, y, turn }: Velocity): number =>
  direction.x * (x - turn * (at.y - centre.y)) + direction.y * (y + turn * (at.x - centre.x));

/** The truth about one robot or item. Skills never see it. */
export class Body {
  readonly name: string;
  readonly model: RobotModel;
  /** The terrain, unless the floor is flat. */
  readonly ground: Relief | undefined;
  /** Set while a physics engine moves it. `Space` then neither drives it nor rests it on the ground. */
  rigid: Rigid | undefined;
  /** The body whose gripper or arm holds this one. */
  heldBy: Body | undefined;
  /** The body that this one stands on, and on which part of it. */
  support: { readonly body: Body; readonly part: string } | undefined;
  /** How fast each wheel's rim moves, in metres a second. The base sets them; encoders and batteries read them. */
  wheelSpeeds: readonly number[] = [];
  /** How its wheels move it over the ground, unless they are at rest. */
  twist: Required<Twist> | undefined;
  /** While its wheels slip: the share of their turning that moves it, on the left and on the right. */
  grip: readonly [number, number] | undefined;
  /** What it can climb of the terrain. Without it, anything. */
  ability: Ability | undefined;
  /** False while its battery is empty. */
  powered = true;
  /** The value of each output, by name. */
  readonly outputs = new Map<string, number | boolean>();
  /** The `state` of each device whose kind has one, by name. */
  readonly states = new Map<string, Readonly<Record<string, unknown>>>();
  /** Where the cup of each arm truly is, by the arm's name. */
  readonly tools = new Map<string, ToolPose>();
  /** Is told of each new stance. */
  onMove: ((body: Body) => void) | undefined;
  /** Its place among the bodies of its space. */
  index = 0;
  /** Its model's, until it is resized. */
  size!: BoxSize;
  blocks!: readonly Block[];
  /** No part of it is farther than this from its centre. */
  radius!: number;
  #stance: Stance;
  #solids: readonly Solid[] | undefined;
  #bounds: Bounds | undefined;

  constructor(name: string, model: RobotModel, { x, y, z = 0, heading }: Start, ground?: Relief) {
    this.name = name;
    this.model = model;
    this.ground = ground;
    this.#build(model.size);
    const footing = this.footing({ x, y, heading });
    this.#stance = { x, y, heading, ...footing, z: footing.z + z, lifts: {} };
  }

  /** Gives it another size, whatever is in the way. `Space.resize` looks for room. */
  setSize(size: BoxSize): void {
    this.#build(size);
    this.stance = this.#stance;
  }

  #build(size: BoxSize): void {
    this.size = size;
    this.blocks = blocksOf({ ...this.model, size });
    this.radius = Math.max(
      ...this.blocks.map((block) =>
        Math.hypot(Math.abs(block.x) + block.length / 2, Math.abs(block.y) + block.width / 2),
      ),
    );
  }

  /** How it would stand there, on the bare ground. */
  footing(pose: Pose): Footing {
    return this.ground ? footingOn(this.ground, pose, this.size) : ON_THE_FLOOR;
  }

  /** How fast its wheels move the point `at` of it in a direction, both in the world's frame. */
  speedAlong(direction: Point, at: Point): number {
    if (!this.twist) return 0;
    const { forward, sideways, turn } = this.twist;
    const [cos, sin] = [Math.cos(this.#stance.heading), Math.sin(this.#stance.heading)];
    const velocity = { x: forward * cos - sideways * sin, y: forward * sin + sideways * cos, turn };
    return speedAlong(direction, at, this.#stance, velocity);
  }

  get stance(): Stance {
    return this.#stance;
  }

  set stance(stance: Stance) {
    this.#stance = stance;
    this.#solids = undefined;
    this.#bounds = undefined;
    this.onMove?.(this);
  }

  /** All that a picture or a checkpoint needs beside its model. */
  get figure(): Figure {
    return this.size === this.model.size ? this.#stance : { ...this.#stance, size: this.size };
  }

  /** Holds it whichever way it faces, and costs far less than its solids. */
  get bounds(): Bounds {
    const { x, y } = this.#stance;
    this.#bounds ??= { west: x - this.radius, east: x + this.radius, south: y - this.radius, north: y + this.radius };
    return this.#bounds;
  }

  get solids(): readonly Solid[] {
    this.#solids ??= this.blocks.map((block) => placeBlock(block, this.#stance));
    return this.#solids;
  }
}

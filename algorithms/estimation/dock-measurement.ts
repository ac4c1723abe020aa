// The docking EKF's measurement model: how a state shows in an image.
import type { Frame, Pixel } from '../../core/values/frame.ts';
import type { CameraSpec } from '../../devices/specs.ts';
import { compose } from '../geometry/pose.ts';
import { intrinsicsOf } from '../vision/intrinsics.ts';
import { type ControlPoint, controlPoints, type Edge, findEdge, hasRoom } from '../vision/marker-edges.ts';
import type { DockState } from './dock-state.ts';

export interface Sight {
  readonly camera: CameraSpec;
  readonly markerWidth: number;
}

/** A place on the marker, and the edge that was found for it. */
interface Match {
  readonly point: ControlPoint;
  readonly edge: Edge;
}

/** The marker counts as seen with this many edges, and this share of those that should be in the image. */
const [LEAST_EDGES, LEAST_SHARE] = [4, 0.7];
/** A step along an edge, in half-sides of the marker, that gives its direction in the image. */
const TANGENT_STEP = 0.01;

/** Where a place on the marker shows in the image. */
export function projector(
  state: DockState,
  { camera, markerWidth }: Sight,
): (point: Pick<ControlPoint, 'right' | 'down'>) => Pixel {
  const stated = intrinsicsOf(camera);
  const [fx, fy] = [stated.fx * (1 + state.zoom), stated.fy * (1 + state.zoom)];
  const [u0, v0] = [stated.u0 + state.u0, stated.v0 + state.v0];
  const eye = compose(state, { x: camera.at.x, y: camera.at.y, heading: camera.facing + state.yaw });
  const [cosYaw, sinYaw] = [Math.cos(eye.heading), Math.sin(eye.heading)];
  const [cosTilt, sinTilt] = [Math.cos(camera.tilt + state.pitch), Math.sin(camera.tilt + state.pitch)];
  const [cosRoll, sinRoll] = [Math.cos(state.roll), Math.sin(state.roll)];
  const { rise, halfHeight, markerRoll, markerLean, k1 } = state;

  return ({ right, down }) => {
    const across = (-right * markerWidth) / 2;
    const above = -down * halfHeight;
    // From the lens, in the entrance's frame. The marker's own angles are small.
    const x = above * markerLean - eye.x;
    const y = across - above * markerRoll - eye.y;
    const z = above + across * markerRoll + rise;
    const ahead = cosYaw * x + sinYaw * y;
    const depth = cosTilt * ahead + sinTilt * z;
    const left = (cosYaw * y - sinYaw * x) / depth;
    const up = (cosTilt * z - sinTilt * ahead) / depth;
    const radial = 1 + k1 * (left * left + up * up);
    return {
      u: u0 - fx * radial * (cosRoll * left + sinRoll * up),
      v: v0 - fy * radial * (cosRoll * up - sinRoll * left),
    };
  };
}

/** Looks for each edge within `reach` pixels of where `state` puts it. Gives nothing if too few are there. */
export function matchEdges(frame: Frame, state: DockState, sight: Sight, reach: number): Match[] | undefined {
  const project = projector(state, sight);
  const expected = controlPoints()
    .map((point) => {
      const { u, v } = project(point);
      return { point, edge: { u, v, axis: point.axis, sign: point.sign } };
    })
    .filter(({ edge }) => hasRoom(frame, edge));
  const matches = expected.flatMap(({ point, edge: near }) => {
    const edge = findEdge(frame, near, reach);
    return edge ? [{ point, edge }] : [];
  });
  return matches.length >= Math.max(LEAST_EDGES, LEAST_SHARE * expected.length) ? matches : undefined;
}

/** How many pixels along its row or column `state` puts each edge past where it was found. */
export function residualsOf(matches: readonly Match[], state: DockState, sight: Sight): number[] {
  const project = projector(state, sight);
  return matches.map(({ point, edge }) => {
    const { right, down, axis } = point;
    const here = project(point);
    const next = project(axis === 'u' ? { right, down: down + TANGENT_STEP } : { right: right + TANGENT_STEP, down });
    const spread = point.red * state.redSpread + point.green * state.greenSpread;
    const [du, dv] = [next.u - here.u, next.v - here.v];
    return axis === 'u'
      ? here.u + (du / dv) * (edge.v - here.v) - spread - edge.u
      : here.v + (dv / du) * (edge.u - here.u) - spread - edge.v;
  });
}

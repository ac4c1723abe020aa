import geodesic from 'geographiclib-geodesic';
import type { Coordinates } from '../../core/values/samples.ts';
import { toDegrees, toRadians, wrapAngle } from '../geometry/angles.ts';
import type { Point } from '../geometry/pose.ts';

const { WGS84 } = geodesic.Geodesic;

/** From degrees clockwise from north to radians counter-clockwise from east. */
export const fromBearing = (bearing: number): number => wrapAngle(toRadians(90 - bearing));

/** From radians counter-clockwise from east to degrees clockwise from north, from 0 up to 360. */
export const toBearing = (heading: number): number => (450 - toDegrees(wrapAngle(heading))) % 360;

/** The shortest way between two places on the ellipsoid: metres, and the bearing on which it starts. */
export function geodesicBetween(from: Coordinates, to: Coordinates): { distance: number; bearing: number } {
  const { s12 = 0, azi1 = 0 } = WGS84.Inverse(from.latitude, from.longitude, to.latitude, to.longitude);
  return { distance: s12, bearing: (azi1 + 360) % 360 };
}

/** A place as metres east and north of `origin`, which keep its distance and its bearing from there. */
export function offsetOf(place: Coordinates, origin: Coordinates): Point {
  const { distance, bearing } = geodesicBetween(origin, place);
  return { x: distance * Math.sin(toRadians(bearing)), y: distance * Math.cos(toRadians(bearing)) };
}

/** It undoes `offsetOf`. */
export function placeAt({ x, y }: Point, origin: Coordinates): Coordinates {
  const bearing = toDegrees(Math.atan2(x, y));
  const { lat2 = 0, lon2 = 0 } = WGS84.Direct(origin.latitude, origin.longitude, bearing, Math.hypot(x, y));
  return { latitude: lat2, longitude: lon2 };
}

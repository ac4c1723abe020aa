import type { MissionDescription } from '../../../core/contracts/description.ts';
import type { Recipe } from '../../../sim/camera/frame.ts';

/** A camera's sample as plain data. Bytes are in base 64. */
export interface StoredFrame {
  readonly width: number;
  readonly height: number;
  readonly time: number;
  readonly recipe?: Recipe;
  readonly jpeg?: string;
  readonly rgb?: string;
}

/**
 * The painter is sent a description once, and then frames. It answers each frame with a bitmap, or with why not.
 * Of every `stride` pixels across and down, the screen has room for one.
 */
export type ToPainter =
  { readonly description: MissionDescription } | { readonly frame: StoredFrame; readonly stride: number };

export const isStoredFrame = (value: unknown): value is StoredFrame =>
  ['width', 'height', 'time'].every((key) => typeof (value as Record<string, unknown> | null)?.[key] === 'number');

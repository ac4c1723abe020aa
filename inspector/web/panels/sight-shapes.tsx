import type { ReactNode } from 'react';
import { channel } from '../../../core/contracts/channels.ts';
import type { RobotModel } from '../../../core/world/robot-model.ts';
import { useSession } from '../session.ts';
import { placed } from './world-shapes.tsx';

/** How far a camera's wedge is drawn, in metres. */
const SIGHT = 0.8;

/** What a robot's cameras look at, in its own frame. One on a pan servo is drawn where that was last told to turn. */
export function SightShapes({ robot, model }: { robot: string; model: RobotModel | undefined }): ReactNode {
  const { known, t } = useSession();
  return Object.entries(model?.devices ?? {}).map(([name, device]) => {
    if (device.kind !== 'camera' || device.arm !== undefined) return null;
    const pan = device.pan && known.dense.at<'command'>(channel('command', robot, device.pan), t)?.command;
    const half = Math.atan(device.width / 2 / device.focalLength);
    const [x, y] = [SIGHT * Math.cos(half), SIGHT * Math.sin(half)];
    return (
      <path
        key={name}
        className="sight"
        transform={placed({ ...device.at, heading: device.facing + Number(pan ?? 0) })}
        d={`M0 0L${x} ${-y}A${SIGHT} ${SIGHT} 0 0 1 ${x} ${y}z`}
      />
    );
  });
}

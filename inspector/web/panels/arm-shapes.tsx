import type { ReactNode } from 'react';
import { folded, toolPoseOf } from '../../../algorithms/control/arm-kinematics.ts';
import { channel } from '../../../core/contracts/channels.ts';
import type { RobotModel } from '../../../core/world/robot-model.ts';
import type { ToolPose } from '../../../devices/specs.ts';
import { useSession } from '../session.ts';
import { placed } from './world-shapes.tsx';

/** A robot's arms from above, in its own frame, where their newest samples put them. */
export function ArmShapes({ robot, model }: { robot: string; model: RobotModel | undefined }): ReactNode {
  const { known, t } = useSession();
  return Object.entries(model?.devices ?? {}).map(([name, device]) => {
    if (device.kind !== 'arm') return null;
    const samples = channel('sample', robot, name);
    // An arm at rest gives no sample, so a recording's window may hold none.
    const newest = known.dense.at<'sample'>(samples, t) ?? known.sparse.at<'sample'>(samples, t);
    const sample = (newest?.value as ToolPose | undefined) ?? toolPoseOf(device, folded(device));
    return (
      <g key={name} className="arm" transform={placed({ ...device.at, heading: sample.azimuth })}>
        <path d={`M0 0H${sample.reach}`} />
        <circle cx={sample.reach} r={device.cupDiameter / 2} />
      </g>
    );
  });
}

import type { ReactNode } from 'react';
import { channel } from '../../../core/channels.ts';
import type { RobotModel } from '../../../core/robot-model.ts';
import type { ArmState } from '../../../core/specs/arm.ts';
import { useSession } from '../session.ts';
import { placed } from './world-shapes.tsx';

/** A robot's arms from above, in its own frame, where their newest samples put them. */
export function ArmShapes({ robot, model }: { robot: string; model: RobotModel | undefined }): ReactNode {
  const { known, t } = useSession();
  return Object.entries(model?.devices ?? {}).map(([name, device]) => {
    if (device.kind !== 'arm') return null;
    const sample = known.dense.at<'sample'>(channel('sample', robot, name), t)?.value as ArmState | undefined;
    if (!sample) return null;
    return (
      <g key={name} className="arm" transform={placed({ ...device.at, heading: sample.azimuth })}>
        <path d={`M0 0H${sample.reach}`} />
        <circle cx={sample.reach} r={device.cupDiameter / 2} />
      </g>
    );
  });
}

import type { DeviceSpec } from '../../../core/contracts/device.ts';
import type { Random } from '../../../core/kernel/random.ts';
import type { DrawnErrors } from '../../../core/world/hidden-errors.ts';
import type { RobotModel } from '../../../core/world/robot-model.ts';
import type { Xml } from './xml.ts';

/** The link that all others hang on. */
export const BODY = 'body';
/** Each robot's looks have one of so many visibility flags, so that its own lidar can overlook them. */
export const FLAGS = 24;
export const ALL_LOOKS = 2 ** FLAGS - 1;

/** One device of one robot. */
export interface PartContext<Spec = DeviceSpec> {
  readonly name: string;
  readonly spec: Spec;
  readonly model: RobotModel;
  readonly mass: number;
  /** The robot's hidden errors. */
  readonly drawn: DrawnErrors | undefined;
  /** The source that Marsupial's simulator gives a device of this robot, so that a seed draws the same in both. */
  randomOf(device: string): Random;
  /** A topic of the robot's. */
  topicOf(...names: string[]): string;
  /** The visibility flag of the robot's looks. */
  readonly flag: number;
}

/** What a device adds to its robot's model, and to the rig. */
export interface Part {
  readonly links?: readonly Xml[];
  readonly joints?: readonly Xml[];
  readonly plugins?: readonly Xml[];
  /** More children of links, by the link's name. */
  readonly onLinks?: readonly { readonly link: string; readonly sensor?: Xml; readonly collision?: Xml }[];
  /** Its settings for the driver. */
  readonly settings: object;
  /** The keys of its spec and its errors that Gazebo has no means for. */
  readonly lacks?: Readonly<Record<string, unknown>>;
}

export const contactSensor = (collision: string, topic: string): Xml => ({
  '@name': `${collision}.contact`,
  '@type': 'contact',
  contact: { collision, topic },
});

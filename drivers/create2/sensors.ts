import type { Create2Sensors } from '../../protocols/create2.ts';

export const STREAMED = [
  'bumpsAndDrops',
  'cliffLeft',
  'cliffFrontLeft',
  'cliffFrontRight',
  'cliffRight',
  'charge',
  'capacity',
  'chargers',
  'mode',
  'leftCount',
  'rightCount',
] as const;
export type Sensors = Create2Sensors<(typeof STREAMED)[number]>;

export function switchesOf({ bumpsAndDrops, cliffLeft, cliffFrontLeft, cliffFrontRight, cliffRight }: Sensors) {
  const isSet = (bits: number): boolean => (bumpsAndDrops & bits) !== 0;
  return {
    bumper: isSet(0b0011),
    bumperLeft: isSet(0b0010),
    bumperRight: isSet(0b0001),
    wheelDrop: isSet(0b1100),
    cliff: cliffLeft + cliffFrontLeft + cliffFrontRight + cliffRight > 0,
  };
}

export function hazardOf(sensors: Sensors): string {
  const { wheelDrop, cliff } = switchesOf(sensors);
  if (wheelDrop) return 'because a wheel has dropped';
  if (cliff) return 'because it is at a cliff';
  return sensors.chargers === 0 ? 'as it does at a cliff, a wheel drop or a charger' : 'because it is on a charger';
}

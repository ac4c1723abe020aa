import type { Driver } from '../core/contracts/define-driver.ts';
import { arduinoBridge } from './arduino-bridge/index.ts';
import { create2 } from './create2/index.ts';
import { dynamixel } from './dynamixel/index.ts';
import { ffmpeg } from './ffmpeg.ts';
import { gazebo } from './gazebo/index.ts';
import { hokuyo } from './hokuyo.ts';
import { ld19 } from './ld19.ts';
import { marsupialBoard } from './marsupial-board/index.ts';
import { nmea } from './nmea.ts';
import { rosbridge } from './rosbridge/index.ts';
import { rplidar } from './rplidar.ts';
import { witmotion } from './witmotion.ts';

export const SHIPPED_DRIVERS: readonly Driver[] = [
  ffmpeg,
  hokuyo,
  ld19,
  rplidar,
  arduinoBridge,
  create2,
  marsupialBoard,
  dynamixel,
  nmea,
  witmotion,
  rosbridge,
  gazebo,
];

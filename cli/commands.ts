import { addBroker } from './broker.ts';
import { addCalibrate } from './calibrate/index.ts';
import { addCheck } from './check.ts';
import { addDoctor } from './doctor.ts';
import { addDraw } from './draw.ts';
import { addEdit } from './edit.ts';
import { addInit } from './init.ts';
import { addInspect } from './inspect.ts';
import { addList } from './list.ts';
import { addListen } from './listen.ts';
import { addLocalise } from './localise.ts';
import { addMap } from './map.ts';
import { addPlan } from './plan.ts';
import { addRelease } from './release.ts';
import { addReload } from './reload/index.ts';
import { addReplay } from './replay.ts';
import { addRun } from './run.ts';
import { addSchema } from './schema.ts';
import { addSdf } from './sdf.ts';
import { addSend } from './send.ts';
import { addStop } from './stop.ts';
import { addTags } from './tags.ts';
import { addTrials } from './trials.ts';
import { addVerify } from './verify.ts';
import { addWorld } from './world.ts';

/** Every command, in the order of the help. */
export const COMMANDS = [
  addRun,
  addTrials,
  addReplay,
  addCheck,
  addEdit,
  addVerify,
  addPlan,
  addListen,
  addDoctor,
  addCalibrate,
  addTags,
  addInspect,
  addBroker,
  addWorld,
  addSend,
  addReload,
  addStop,
  addRelease,
  addMap,
  addLocalise,
  addDraw,
  addSdf,
  addInit,
  addList,
  addSchema,
];

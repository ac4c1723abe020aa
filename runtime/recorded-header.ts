import type { Device } from '../core/contracts/device.ts';
import type { Secrets } from '../core/files/known-secrets.ts';
import type { Plan } from '../language/plan.ts';
import { secretsOf } from '../language/plan-secrets.ts';
import { readManifest } from '../language/shipped.ts';
import { FORMAT_VERSION, type Header, type RecordedDevice, type RecordedSource } from '../recording/header.ts';
import { describePlan } from './describe-plan.ts';
import { hashFiles, locateFile, locateMission } from './recorded-source.ts';
import type { Site } from './site.ts';
import type { Limits } from './supervisor.ts';

type Request = Pick<RecordedSource, 'stubs'> & { readonly path: string };

export function headerOf(site: Site, plan: Plan, limits: Limits, { path, stubs }: Request): Header {
  const { tree, programs } = plan.origin;
  const { all: secrets, set, rigParams } = secretsOf(plan);
  const rig = plan.rig && { name: plan.rig.name, params: rigParams };
  const kindModules =
    plan.rig?.kindFiles[0] === undefined ? undefined : plan.rig.kindFiles.map((file) => locateFile(file, path));
  return {
    version: FORMAT_VERSION,
    marsupial: readManifest().version,
    startedAt: new Date().toISOString(),
    plan: describePlan(plan),
    source: {
      mission: locateMission(plan, path),
      files: hashFiles(plan),
      set,
      tree,
      stubs,
      rig,
      kindModules,
      programs,
    },
    robots: [...site.robots].map(([name, devices]) => ({
      name,
      devices: Object.fromEntries(
        Object.entries(devices).map(([name, device]) => [name, describeDevice(device, secrets)]),
      ),
    })),
    calendar: { zone: site.calendar.zone, epoch: site.calendar.now() },
    places: site.places,
    life: site.life,
    limits,
  };
}

const describeDevice = ({ kind, spec, samples$, actuator }: Device, secrets: Secrets): RecordedDevice => ({
  kind,
  spec: secrets.hideIn(spec),
  isSensor: Boolean(samples$),
  isActuator: Boolean(actuator),
});

import type { Device } from '../core/device.ts';
import type { Plan } from '../language/plan.ts';
import { readManifest } from '../language/shipped.ts';
import { FORMAT_VERSION, type Header, type RecordedDevice, type RecordedSource } from '../recording/header.ts';
import { describePlan } from './describe-plan.ts';
import { hashFiles, locateMission } from './recorded-source.ts';
import type { Site } from './site.ts';
import type { Limits } from './supervisor.ts';

type Request = Pick<RecordedSource, 'stubs'> & { readonly path: string };

export function headerOf(site: Site, plan: Plan, limits: Limits, { path, stubs }: Request): Header {
  const { set, tree, programs } = plan.origin;
  const rig = plan.rig && { name: plan.rig.name, params: plan.rig.params };
  return {
    version: FORMAT_VERSION,
    marsupial: readManifest().version,
    startedAt: new Date().toISOString(),
    plan: describePlan(plan),
    source: { mission: locateMission(plan, path), files: hashFiles(plan), set, tree, stubs, rig, programs },
    robots: [...site.robots].map(([name, devices]) => ({
      name,
      devices: Object.fromEntries(Object.entries(devices).map(([name, device]) => [name, describeDevice(device)])),
    })),
    calendar: { zone: site.calendar.zone, epoch: site.calendar.now() },
    places: site.places,
    life: site.life,
    limits,
  };
}

const describeDevice = ({ kind, spec, samples$, actuator }: Device): RecordedDevice => ({
  kind,
  spec,
  isSensor: Boolean(samples$),
  isActuator: Boolean(actuator),
});

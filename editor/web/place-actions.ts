import { useState } from 'react';
import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import type { Point } from '../../algorithms/geometry/pose.ts';
import { fold } from '../../core/values/names.ts';
import type { Scene } from '../protocol.ts';
import { putPlace, siteOfPlace } from '../text/places.ts';
import { remove } from '../text/yaml/edits.ts';
import { entryAt, type Path } from '../text/yaml/source.ts';
import { useDialogs } from './parts/dialogs.tsx';
import { useWorkspace } from './workspace.ts';

const TURN = Math.PI / 12;

/** What can be done to the places. Each edit shows the file that it is made in. */
export function usePlaceActions({ places }: Scene) {
  const workspace = useWorkspace();
  const { askName } = useDialogs();
  const [picked, setPicked] = useState<string>();
  const names = Object.keys(places);
  const place = picked === undefined ? undefined : places[picked];

  function siteOf(name: string) {
    const { file, ...site } = siteOfPlace(new Map([...workspace.files].map(([key, { text }]) => [key, text])), name);
    return { ...site, file: site.isNew && names.includes(name) ? undefined : workspace.files.get(file) };
  }

  function pick(name: string): void {
    const { file, path } = siteOf(name);
    const entry = file && !file.isBroken ? entryAt(file.text, path) : undefined;
    setPicked(name);
    if (entry) file?.select(entry);
    if (file) workspace.update({ current: file });
  }

  function edit(name: string, change: (text: string, path: Path) => string): boolean {
    const { file, path } = siteOf(name);
    if (!file)
      workspace.update({ notice: `"${name}" is in a file that is not this mission's own, so it stays as it is.` });
    const isDone = file?.change((text) => change(text, path)) ?? false;
    if (isDone) pick(name);
    return isDone;
  }

  function put(name: string, spot: Parameters<typeof putPlace>[2]): void {
    const { x, y, heading = places[name]?.heading } = spot;
    if (edit(name, (text, path) => putPlace(text, path, spot, places[name])))
      workspace.previewPlace(name, { x, y, heading });
  }

  async function add(at: Point): Promise<void> {
    const name = await askName('The name of the place');
    if (name === undefined) return;
    const alike = names.find((other) => fold(other) === fold(name));
    if (alike) workspace.update({ notice: `There is a place "${alike}" already.` });
    else put(name, { x: at.x, y: at.y });
  }

  return {
    ...{ picked, place, pick, put, add },
    next: names.length > 0 ? () => pick(names[(names.indexOf(picked ?? '') + 1) % names.length] as string) : undefined,
    nudge: (x: number, y: number) => place && put(picked as string, { x: place.x + x, y: place.y + y }),
    turn: place && (() => put(picked as string, { ...place, heading: wrapAngle((place.heading ?? -TURN) + TURN) })),
    delete: place && (() => edit(picked as string, remove)),
  };
}

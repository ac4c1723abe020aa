import Elk, { type ELK } from 'elkjs/lib/elk-api.js';
import workerUrl from 'elkjs/lib/elk-worker.min.js?url';
import { useEffect, useState } from 'react';
import type { MachineDescription } from '../../../core/contracts/description.ts';
import { drawMachine } from '../../diagram/machine-drawing.ts';
import type { Drawing } from '../../diagram/svg.ts';

/** The editor lays a machine out anew as it is typed. */
const MOST_KEPT = 200;

let elk: ELK | undefined;
const drawings = new Map<string, Promise<Drawing | string>>();

/** A machine is laid out once, off the page's own thread. */
export function layOut(machine: MachineDescription): Promise<Drawing | string> {
  const key = JSON.stringify([machine.states, machine.transitions]);
  elk ??= new Elk({ workerUrl });
  const drawing = drawings.get(key) ?? drawMachine(machine, elk).catch((error) => String(error.message));
  if (drawings.size >= MOST_KEPT) drawings.clear();
  drawings.set(key, drawing);
  return drawing;
}

/** The layout, or why there is none. */
export function useLayout(machine: MachineDescription): Drawing | string {
  const [drawing, setDrawing] = useState<Drawing | string>('');
  useEffect(() => {
    let isWanted = true;
    void layOut(machine).then((done) => isWanted && setDrawing(done));
    return () => {
      isWanted = false;
    };
  }, [machine]);
  return drawing;
}

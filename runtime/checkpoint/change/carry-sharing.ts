import type { Ledger } from '../../../algorithms/sharing/ledger.ts';
import type { Saved } from '../../../core/kernel/savepoint.ts';
import type { SharedShape } from '../../../recording/checkpoint/shape.ts';
import type { SavedHoldings } from '../../sharing/holdings.ts';
import { Misfit } from './carry-tree.ts';

type SavedCoordinator = { readonly snapshot: { readonly context: { readonly ledger: Ledger } } };

/** What a robot holds and, for the coordinator, has granted, under the changed mission. Throws a `Misfit`. */
export function carrySharing(
  robot: string,
  { below: { holdings, machine } = {} }: Saved,
  shared: SharedShape | undefined,
  paths: ReadonlyMap<string, string>,
): Saved {
  const [held, coordinator] = [
    holdings?.own as SavedHoldings | undefined,
    machine?.own as SavedCoordinator | undefined,
  ];
  const ledger = coordinator?.snapshot.context.ledger;
  const asked = [...(held?.holdings ?? []), ...(ledger?.entries ?? [])].flatMap(({ things }) => things);
  const isKept = (thing: string): boolean => Object.hasOwn(shared?.capacities ?? {}, thing);
  const gone = asked.find((thing) => !isKept(thing));
  if (gone !== undefined) throw new Misfit(`"${gone}" is held or waited for, and would no longer be shared`);
  if (ledger?.entries[0] && shared?.coordinator !== robot)
    throw new Misfit(`it has granted "${ledger.entries[0].things}", and would no longer be the coordinator`);

  const below: Record<string, Saved> = {};
  if (held && shared?.members.includes(robot)) {
    const moved = held.holdings.map((holding) => ({ ...holding, path: movedPath(holding.path, paths) }));
    below.holdings = { own: { ...held, inside: held.inside.filter(isKept), holdings: moved } };
  }
  if (coordinator && ledger && shared?.coordinator === robot) {
    const { capacities, members } = shared;
    const isMember = (name: string): boolean => members.includes(name);
    const changed: Ledger = {
      capacities,
      inside: Object.fromEntries(members.map((name) => [name, ledger.inside[name]?.filter(isKept) ?? []])),
      entries: ledger.entries.filter((entry) => isMember(entry.robot)),
      unheard: ledger.unheard.filter(isMember),
      lost: ledger.lost.filter(isMember),
      released: ledger.released.filter(isMember),
    };
    const { snapshot } = coordinator;
    const context = { ...snapshot.context, ledger: changed };
    below.machine = { ...machine, own: { ...coordinator, snapshot: { ...snapshot, context } } };
  }
  return { below };
}

/** A path may go on below its node, into a machine or a skill. */
function movedPath(path: string, paths: ReadonlyMap<string, string>): string {
  const cut = path.lastIndexOf('/');
  return paths.get(path) ?? (cut < 0 ? path : movedPath(path.slice(0, cut), paths) + path.slice(cut));
}

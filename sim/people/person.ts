import type { Random } from '../../core/kernel/random.ts';
import type { World } from '../world.ts';

export type Person = NonNullable<World['people']>[number] & { readonly name: string };

export const peopleOf = ({ people = [] }: Pick<World, 'people'>): Person[] =>
  people
    .flatMap((alike) => Array.from({ length: alike.count }, () => alike))
    .map((person, index) => ({ ...person, name: `person-${index + 1}` }));

export const draw = (value: Person['pause'], random: Random): number =>
  typeof value === 'number' ? value : random.uniform(...(value.between as [number, number]));

// What referees share.
import type { Body } from '../body.ts';
import { nameOf } from '../contact.ts';
import type { Space } from '../space.ts';

export const centimetres = (metres: number): string => `${(metres * 100).toFixed(2)} cm`;

/** What has happened, if one of these bodies has run into something in this step, or something into it. */
export function collisionOf(bodies: readonly Body[], { contacts }: Space): string | undefined {
  const contact = contacts.find(({ mover, other }) => bodies.some((body) => body === mover || body === other.body));
  return contact && `${contact.mover.name} ran into ${nameOf(contact.other)}`;
}

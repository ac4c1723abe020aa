// What the team's referees share.
import type { TrueBody, TrueContact } from '../../../core/index.ts';

export const centimetres = (metres: number): string => `${(metres * 100).toFixed(2)} cm`;

const involves = ({ mover, other }: TrueContact, body: TrueBody): boolean => body === mover || body === other;

export const contactBetween = (a: TrueBody, b: TrueBody, contacts: readonly TrueContact[]): TrueContact | undefined =>
  contacts.find((contact) => involves(contact, a) && involves(contact, b));

/** What has happened, if one of these bodies has run into something, or something into it. */
export function collisionOf(bodies: readonly TrueBody[], contacts: readonly TrueContact[]): string | undefined {
  const contact = contacts.find((candidate) => bodies.some((body) => involves(candidate, body)));
  return contact && `${contact.mover.name} ran into ${contact.other?.name ?? contact.otherPart}`;
}

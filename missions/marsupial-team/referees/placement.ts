import { z } from 'zod';
import { contains } from '../../../algorithms/geometry/polygon.ts';
import { distanceBetween } from '../../../algorithms/geometry/pose.ts';
import { defineReferee } from '../../../core/index.ts';
import { centimetres } from './reasons.ts';

export const placement = defineReferee({
  name: 'placement',
  summary: 'An item must end wholly within an area.',
  inputs: {
    item: z.string().describe('The item that is moved.'),
    area: z.string().describe('The flat item that it must lie on.'),
  },
  check({ inputs, requireItem }) {
    requireItem('item', inputs.item);
    requireItem('area', inputs.area);
  },
  judge: ({ inputs, bodyOf }) => ({
    verdict() {
      const [item, area] = [bodyOf(inputs.item), bodyOf(inputs.area)];
      const placeError = distanceBetween(item.pose, area.pose);
      const corners = item.parts.flatMap(({ outline }) => outline);
      const isInside = corners.every((corner) => area.parts.some(({ outline }) => contains(outline, corner)));
      const outside = `${item.name} is not wholly within ${area.name}, ${centimetres(placeError)} from its middle`;
      const failure = item.heldBy ? `${item.heldBy.name} still holds ${item.name}` : isInside ? undefined : outside;
      return { failure, metrics: { placeError } };
    },
  }),
});

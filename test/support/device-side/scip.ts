import { CLOCK_WIDTH, digit, layoutOf, type Reply, sum, summed } from '../../../protocols/scip.ts';

const LINE = 64;

const encodeNumber = (value: number, width: number): string =>
  Array.from({ length: width }, (_, index) => digit(value >> (6 * (width - 1 - index)))).join('');

export function encodeReply({ echo, status, geometry, distances }: Reply): string {
  const lines = [echo, summed(status)];
  for (const [key, value] of Object.entries(geometry ?? {})) lines.push(`${key}:${value};${sum(`${key}:${value}`)}`);
  if (distances) {
    const { width, stride } = layoutOf(echo);
    const data = distances.millimetres.map((value) => encodeNumber(value, width).padEnd(stride, '0')).join('');
    lines.push(summed(encodeNumber(0, CLOCK_WIDTH)));
    for (let at = 0; at < data.length; at += LINE) lines.push(summed(data.slice(at, at + LINE)));
  }
  return `${lines.join('\n')}\n\n`;
}

import { setTimeout as sleep } from 'node:timers/promises';
import { clamp } from '../../algorithms/numbers.ts';
import { wallTime } from '../../core/kernel/clock.ts';
import { SerialLine } from '../../drivers/serial/serial-line.ts';
import { type Carrier, LARGEST_PACKET, type Listener, readPacket } from '../../links/network/packets.ts';
import { encodeTeamFrame, teamFrameDecoder } from '../../protocols/team-frames.ts';

/** Seconds of silence after which the port is opened afresh, in case its adapter has hung. */
const SILENCE = 60;
/** What may wait for the wire, in seconds and in bytes. What comes after is dropped. */
const [LONGEST_BACKLOG, LARGEST_BACKLOG] = [1, 3000];
const BITS_PER_BYTE = 10;

interface RadioOptions {
  readonly port: string;
  readonly baud: number;
  /** Each end hears only the other, so children may share a channel, and a radio may echo. */
  readonly isChild: boolean;
}

/** Carries packets over a serial radio, which it opens again if it is unplugged. */
export function openRadio({ port, baud, isChild }: RadioOptions, listener: Listener): Carrier {
  const bytesASecond = baud / BITS_PER_BYTE;
  let [busyUntil, lastFault] = [0, ''];
  let decode = teamFrameDecoder(LARGEST_PACKET);

  const down = (reason: string): void => {
    if (reason !== lastFault) listener.warn(`its radio is down: ${reason}`);
    lastFault = reason;
  };
  const up = (): void => {
    lastFault = '';
  };
  const line = new SerialLine({ port, baud, silence: SILENCE, startUp: SILENCE, up, down });
  const carrier: Carrier = {
    send({ type, body }) {
      const frame = encodeTeamFrame({ isUp: isChild, type, json: Buffer.from(JSON.stringify(body)) });
      const backlog = Math.max(0, busyUntil - wallTime());
      const bytes = backlog * bytesASecond + frame.length;
      const isFull = backlog > LONGEST_BACKLOG || (backlog > 0 && bytes > LARGEST_BACKLOG);
      if (!line.isConnected || (isFull && type === 'message')) return false;
      busyUntil = wallTime() + bytes / bytesASecond;
      if (type === 'stop') line.writeNow(frame);
      else line.write(frame, type === 'presence' ? body.from : undefined);
      return true;
    },
    async close() {
      await sleep(clamp(busyUntil - wallTime(), 0, LONGEST_BACKLOG) * 1000);
      const wasConnected = line.isConnected;
      await line.close();
      return wasConnected;
    },
  };
  line.open({
    connected() {
      decode = teamFrameDecoder(LARGEST_PACKET);
      listener.connected(carrier);
    },
    receive(bytes) {
      for (const { isUp, type, json } of decode(bytes)) {
        line.alive();
        if (isUp === isChild) continue;
        const packet = readPacket(type, json);
        if (typeof packet === 'string') listener.warn(`dropped what came on ${port}: ${packet}`);
        else listener.hear(packet, carrier);
      }
    },
  });
  return carrier;
}

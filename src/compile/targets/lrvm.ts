import { Exception, WORD, causeOf } from '../../../assembly/guests/lrvm/architecture.js';
import { DeviceKind } from '../../../assembly/standalone/lrvm/device-kind.js';
import { labelOf } from '../../guests/lrvm/board/description.js';
import { unhandled } from '../../guests/lrvm/exceptions.js';
import type { LrvmSystem } from '../../guests/lrvm/system.js';
import type { Program } from '../../machine/guest.js';
import { notCompilable, type Target } from '../target.js';

const EXCEPTION_CODES = 256;
/** Room for a key, or for a time. */
const SMALL_STATE = 8;

export function lrvmTarget(system: LrvmSystem, { assembled }: Program): Target {
  const devices = system.memory.slots.map((slot) => {
    const { type, id, start, size } = slot;
    if (type === 'file' || type === 'custom') throw notCompilable(`a board with ${labelOf(slot)}`);
    const holdsText = type === 'bufferedDisplay' || type === 'lineKeyboard';
    return [DeviceKind[type], id, start, size, new Uint8Array(holdsText ? size : SMALL_STATE)];
  });
  const labels = new Set(assembled?.symbols.map(({ address }) => address));
  const nameOf = (code: Exception): string =>
    code in Exception ? unhandled(causeOf(code, 0), false, '').kind.replaceAll('-', ' ') : '';
  return {
    runtime: 'lrvm',
    hints: {
      mayBeCode: (address) => labels.has(address),
      mayHoldPointer: (address) => address % WORD === 0,
      pointerSize: WORD,
      // Memory holds each word in the host's order.
      bigEndian: false,
    },
    constants: () => ({
      DEVICES: devices,
      EXCEPTION_NAMES: Array.from({ length: EXCEPTION_CODES }, (_, code) => nameOf(code)),
    }),
  };
}

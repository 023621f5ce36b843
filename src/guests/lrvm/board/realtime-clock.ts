import { WORD } from '../../../../assembly/guests/lrvm/architecture.js';
import { NS_PER_SECOND, type Clock } from '../../../os/clock.js';
import { notWritable, type Component } from './component.js';

/** A time is three words: the upper and lower halves of its seconds, and its nanoseconds. */
const TIME_SIZE = 3 * WORD;

/** The Unix time, and then the uptime. */
export function realtimeClock(clock: Clock): Component {
  let started = 0n;
  return {
    read(offset) {
      const time = offset < TIME_SIZE ? clock.now() : clock.elapsed() - started;
      const seconds = time / NS_PER_SECOND;
      return Number([seconds >> 32n, BigInt.asUintN(32, seconds), time % NS_PER_SECOND][(offset % TIME_SIZE) / WORD]);
    },
    write: notWritable,
    reset: () => (started = clock.elapsed()),
    save: () => ({ started }),
    restore: (state) => (started = state.started!),
  };
}

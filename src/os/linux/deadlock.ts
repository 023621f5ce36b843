import { GuestFault } from '../../machine/errors.js';

/** With one thread and no other process, nothing could end such a wait. Linux would hang; here the run ends. */
export function deadlock(waitingFor: string): GuestFault {
  return new GuestFault('deadlock', `the program would wait for ever for ${waitingFor}`);
}

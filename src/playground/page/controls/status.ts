import type { LocatedStop } from '../../protocol.js';
import { byId, setText } from '../dom.js';
import { counted, describePlace } from '../format.js';
import type { Session } from '../session.js';

/** `file` is the one in the editor. */
export function showStatus(session: Session, file: string, isWaiting: boolean): void {
  const status = byId('status');
  const { phase, stop, isStale } = session;
  const hasFailed = phase === 'rejected' || (phase === 'ended' && stop?.reason !== 'exited');
  const light = hasFailed ? 'failed' : phase;
  if (status.className !== light) status.className = light;
  const note =
    isStale && ['running', 'paused', 'ended'].includes(phase) ? ' · edited since, so it will start again' : '';
  setText(status, describePhase(session, file, isWaiting) + note);
}

function describePhase({ phase, stop, problems }: Session, file: string, isWaiting: boolean): string {
  if (phase === 'loading') return 'Loading…';
  if (phase === 'running') return isWaiting ? 'Waiting for input' : 'Running';
  if (phase === 'ready') return 'Ready';
  if (stop && phase !== 'rejected') return describeStop(stop, file);
  return `Cannot run: ${counted(problems.filter(({ severity }) => severity === 'error').length, 'error')}`;
}

function describeStop(stop: LocatedStop, file: string): string {
  const caller = stop.caller ? `, called from ${describePlace(stop.caller, file)}` : '';
  const place = describePlace(stop.place, file) + caller;
  switch (stop.reason) {
    case 'start':
      return 'At the start of the run';
    case 'breakpoint':
      return `Breakpoint at ${place}`;
    case 'watchpoint':
      return `Changed from ${stop.before} to ${stop.after} by ${describePlace(stop.by, file)}`;
    case 'exited':
      return `Exited with code ${stop.exitCode}`;
    case 'fault':
      return `Fault at ${place} · step back to see what led to it`;
    case 'limit':
      return `Reached a limit at ${place}`;
    default:
      return `Paused at ${place}`;
  }
}

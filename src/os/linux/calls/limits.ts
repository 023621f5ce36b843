import { MAX_DESCRIPTORS } from '../../files/descriptor-table.js';
import { SystemError } from '../../system-error.js';
import { STACK_SIZE } from '../address-space.js';
import type { LinuxProcess } from '../process.js';
import type { CallFamily } from './call.js';
import { ownProcess } from './identity.js';

export type ResourceLimit = readonly [soft: bigint, hard: bigint];

const RLIMIT_STACK = 3;
export const RESOURCE_COUNT = 16;
const UNLIMITED = 2n ** 64n - 1n;

/** A guest may lower its limits and read them back, but only the first values are enforced. */
export const LIMIT_CALLS = {
  getrlimit(p, a) {
    const { RLIM_INFINITY } = p.abi.limits;
    const limit = limitOf(p, a.int()).map((value) => (value > RLIM_INFINITY ? RLIM_INFINITY : value));
    p.user.writeIntegers(a.word(), limit);
    return 0;
  },
  setrlimit(p, a) {
    const resource = a.int();
    const limit = p.user.readIntegers(a.word(), 2);
    setLimit(
      p,
      resource,
      limit.map((value) => (value >= p.abi.limits.RLIM_INFINITY ? UNLIMITED : value)),
    );
    return 0;
  },
  prlimit64: (p, a) => exchangeLimit(p, a.int(), a.int(), a.word(), a.word()),
} satisfies CallFamily;

function limitOf({ changedLimits, abi }: LinuxProcess, resource: number): ResourceLimit {
  if (resource < 0 || resource >= RESOURCE_COUNT) throw new SystemError('EINVAL');
  let first = UNLIMITED;
  if (resource === RLIMIT_STACK) first = BigInt(STACK_SIZE);
  if (resource === abi.limits.RLIMIT_NOFILE) first = BigInt(MAX_DESCRIPTORS);
  return changedLimits.get(resource) ?? [first, first];
}

function setLimit(process: LinuxProcess, resource: number, [soft, hard]: bigint[]): void {
  const [, ceiling] = limitOf(process, resource);
  if (soft > hard) throw new SystemError('EINVAL');
  if (hard > ceiling) throw new SystemError('EPERM');
  process.changedLimits.set(resource, [soft, hard]);
}

function exchangeLimit(
  process: LinuxProcess,
  id: number,
  resource: number,
  address: number,
  oldAddress: number,
): number {
  ownProcess(process, id);
  const old = limitOf(process, resource);
  if (address !== 0) setLimit(process, resource, process.user.readIntegers(address, 2, 8));
  if (oldAddress !== 0) process.user.writeIntegers(oldAddress, old, 8);
  return 0;
}

import type { Operation } from '../../../../assembly/guests/assembly/opcodes.js';

/** What the host does for an operation. Its operands are the Cpu's arguments. */
export type Service = () => void;

export type Services = Partial<Record<Operation, Service>>;

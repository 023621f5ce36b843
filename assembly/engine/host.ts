// The core's imports. PC, CONTEXT and the instruction count are exact during the first three.

/**
 * Serves an Op.Service, whose kind is in EVENT_KIND. The instruction has been counted, and PC is the next. It also calls
 * hooks, if the host has set any: see FIRST_HOOK_EVENT.
 */
export declare function serve(): void;

/** These move `size` bytes through DEVICE_DATA, and return false to refuse the access. */
export declare function readDevice(address: u32, size: u32): bool;
export declare function writeDevice(address: u32, size: u32): bool;

/** A block that the host asked to watch was overwritten or unmapped. */
export declare function blockDropped(pc: u32, context: u32): void;

// A file's name is the module name of its imports. These give 0 or an Errno.

export declare function args_sizes_get(count: u32, bytes: u32): u32;
export declare function args_get(pointers: u32, bytes: u32): u32;
export declare function environ_sizes_get(count: u32, bytes: u32): u32;
export declare function environ_get(pointers: u32, bytes: u32): u32;
export declare function fd_read(fd: u32, vectors: u32, count: u32, done: u32): u32;
export declare function fd_write(fd: u32, vectors: u32, count: u32, done: u32): u32;
export declare function fd_fdstat_get(fd: u32, status: u32): u32;
export declare function clock_time_get(clock: u32, precision: u64, time: u32): u32;
export declare function poll_oneoff(subscriptions: u32, events: u32, count: u32, done: u32): u32;
export declare function random_get(bytes: u32, length: u32): u32;
export declare function proc_exit(code: u32): void;

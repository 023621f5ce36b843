const DESCRIPTIONS = {
  EACCES: 'permission denied',
  EAGAIN: 'not ready yet',
  EBADF: 'bad file descriptor',
  EBUSY: 'in use',
  ECHILD: 'no child processes',
  EEXIST: 'already exists',
  EFAULT: 'bad address',
  EFBIG: 'file too large',
  EILSEQ: 'not valid UTF-8',
  EINTR: 'interrupted by a signal',
  EINVAL: 'invalid argument',
  EIO: 'input or output error',
  EISDIR: 'is a directory',
  ELOOP: 'too many symbolic links',
  EMFILE: 'too many open files',
  ENAMETOOLONG: 'name too long',
  ENODEV: 'not supported by the device',
  ENOENT: 'no such file or directory',
  ENOMEM: 'out of memory',
  ENOSPC: 'no space left',
  ENOSYS: 'not implemented',
  ENOTDIR: 'not a directory',
  ENOTEMPTY: 'directory not empty',
  ENOTSOCK: 'not a socket',
  ENOTTY: 'not a terminal',
  ENXIO: 'no such device or address',
  EOPNOTSUPP: 'not supported',
  EOVERFLOW: 'value too large',
  EPERM: 'not permitted',
  EPIPE: 'broken pipe',
  ERANGE: 'result too large',
  EROFS: 'read-only file system',
  ESPIPE: 'cannot seek',
  ESRCH: 'no such process',
  ETIMEDOUT: 'timed out',
  EXDEV: 'on another file system',
} as const;

export type ErrorCode = keyof typeof DESCRIPTIONS;

/** A failure that the guest is told of. The message is the cause alone, made to follow a file's name. */
export class SystemError extends Error {
  override readonly name = 'SystemError';

  constructor(
    readonly code: ErrorCode,
    message: string = DESCRIPTIONS[code],
  ) {
    // Programs make failing calls by the thousand, and a stack trace would be most of the cost of each.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = stackTraceLimit;
  }
}

export function isErrorCode(code: unknown): code is ErrorCode {
  return typeof code === 'string' && Object.hasOwn(DESCRIPTIONS, code);
}

/** For a path that the guest was not granted, whether or not there is anything. */
export class OutOfBounds extends SystemError {
  constructor() {
    super('EACCES', 'outside the directories that the program may use');
  }
}

/** Undefined if the action fails with a SystemError. */
export function unlessFailing<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof SystemError) return undefined;
    throw error;
  }
}

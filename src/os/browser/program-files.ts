import { RejectedError } from '../../machine/errors.js';

function refuse(): never {
  const advice = 'give the program as source or image, and its files as files';
  throw new RejectedError('bad-option', `a browser has no paths or folders of the host: ${advice}`);
}

export {
  refuse as hostFileSystem,
  refuse as hostWorkingDirectory,
  refuse as readProgramFile,
  refuse as readRecurringFile,
  refuse as realHostPath,
};

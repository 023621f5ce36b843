// Only a connected pair of stream sockets, which event loops use to wake themselves. A guest has no network.

import { SystemError } from '../../system-error.js';
import type { CallArguments } from '../abi.js';
import { SocketEnd } from '../channels.js';
import type { LinuxProcess } from '../process.js';
import type { Call, CallFamily, CallOutcome } from './call.js';
import { openPipe } from './open.js';
import { oneSpan, read, write } from './transfer.js';

const AF_UNIX = 1;
const SOCKET_TYPE_BITS = 0xf;
const SHUT_RD = 0;
const MSG_DONTWAIT = 0x40;
const MSG_NOSIGNAL = 0x4000;

const send: Call = (p, a) => transfer(p, a, write);

/** The ends have no names, so an address is only its family. */
const getsockname: Call = (p, a) => {
  const [, address, lengthAddress] = [socketOf(p, a.int()), a.word(), a.word()];
  p.user.write(address, p.user.encodeIntegers([AF_UNIX], 2).subarray(0, p.user.readInt(lengthAddress) >>> 0));
  p.user.writeInt(lengthAddress, 2);
  return 0;
};

export const SOCKET_CALLS: CallFamily = {
  socketpair(p, a) {
    const [family, type, , address] = [a.int(), a.int(), a.int(), a.word()];
    if (family !== AF_UNIX || (type & SOCKET_TYPE_BITS) !== p.abi.sockets.SOCK_STREAM)
      throw new SystemError('EOPNOTSUPP');
    p.user.checkWritable(address, 8);
    p.user.writeIntegers(address, openPipe(p, type & ~SOCKET_TYPE_BITS, SocketEnd.pair()), 4);
    return 0;
  },
  send,
  sendto: send,
  recv: (p, a) => transfer(p, a, read),
  recvfrom(p, a) {
    const [, , , , address, lengthAddress] = [a.int(), a.word(), a.word(), a.int(), a.word(), a.word()];
    if (address !== 0) p.user.writeInt(lengthAddress, 0);
    a.rewind();
    return transfer(p, a, read);
  },
  shutdown(p, a) {
    const socket = socketOf(p, a.int());
    if (a.int() !== SHUT_RD) socket.stopSending();
    return 0;
  },
  getsockname,
  getpeername: getsockname,
};

function socketOf({ descriptors }: LinuxProcess, fd: number): SocketEnd {
  const file = descriptors.get(fd);
  if (!(file instanceof SocketEnd)) throw new SystemError('ENOTSOCK');
  return file;
}

function transfer(process: LinuxProcess, args: CallArguments, move: typeof read): CallOutcome {
  const [socket, spans, flags] = [socketOf(process, args.int()), oneSpan(args.word(), args.word()), args.int()];
  if (flags & ~(MSG_DONTWAIT | MSG_NOSIGNAL)) throw new SystemError('EOPNOTSUPP');
  // A failure that is returned, not thrown, sends no SIGPIPE.
  if (move === write && flags & MSG_NOSIGNAL && !socket.canSend) return -process.abi.errors.EPIPE;
  const { nonBlocking } = socket;
  socket.nonBlocking ||= (flags & MSG_DONTWAIT) !== 0;
  try {
    return move(process, socket, spans);
  } finally {
    socket.nonBlocking = nonBlocking;
  }
}

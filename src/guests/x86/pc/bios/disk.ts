// int 13h.

import type { Board } from '../board.js';
import { SECTOR_BYTES, type Disk } from '../devices/disk.js';
import { hex } from '../numbers.js';
import { pack, type Call, type Service, type Services } from './call.js';
import { Variable, type DataArea } from './data-area.js';
import { DISKETTE_PARAMETERS, ROM_SEGMENT } from './rom.js';

enum Status {
  Success,
  BadRequest,
  AcrossDmaPages = 9,
}

const FIRST_HARD_DISK = 0x80;
const MAX_SECTORS = 128;
const DMA_PAGE_BYTES = 0x1_0000;
const PARAMETERS_BYTES = 0x1a;

type Transfer = 'read' | 'write' | 'verify';

/** `onLoad` learns where in memory the disk's bytes go. */
export function diskServices(
  board: Board,
  data: DataArea,
  onLoad: (address: number, offset: number, length: number) => void,
): Services {
  const finish = (call: Call, status: Status): void => {
    data.set(Variable.DiskStatus, status);
    call.ah = status;
    call.carry = status !== Status.Success;
  };

  /** A function of the boot disk. It returns nothing if it has set AH and the carry itself. */
  const ofDisk =
    (serve: (call: Call, disk: Disk) => Status | undefined): Service =>
    (call) => {
      const { disk } = board;
      if (disk?.number === call.dl) {
        const status = serve(call, disk);
        return status === undefined ? undefined : finish(call, status);
      }
      // Boot loaders try the second drive of each kind, to see whether it is there.
      if (disk && [2, 3, 0x42, 0x43].includes(call.ah) && (call.dl & ~FIRST_HARD_DISK) !== 1) {
        const advice = call.dl === FIRST_HARD_DISK ? ': set the option drive to disk' : '';
        board.warn(
          `${call.describe()} asks for drive ${hex(call.dl)}, but the only drive is ${hex(disk.number)}${advice}`,
        );
      }
      finish(call, Status.BadRequest);
    };

  const ofHardDisk = (serve: (call: Call, disk: Disk) => Status | undefined): Service =>
    ofDisk((call, disk) => {
      if (disk.drive === 'disk') return serve(call, disk);
      board.warn(`${call.describe()} is for hard disks, and fails on a floppy: set the option drive to disk`);
      return Status.BadRequest;
    });

  const transfer = (call: Call, disk: Disk, kind: Transfer, first: number, count: number, address: number): Status => {
    const length = count * SECTOR_BYTES;
    if (count > MAX_SECTORS || !disk.has(first, count)) return Status.BadRequest;
    if (kind === 'verify') return Status.Success;
    if (disk.drive === 'floppy' && (address % DMA_PAGE_BYTES) + length > DMA_PAGE_BYTES) {
      board.warn(`${call.describe()} fails: a floppy's buffer cannot cross a multiple of 64 KiB`);
      return Status.AcrossDmaPages;
    }
    if (kind === 'write') {
      const bytes = new Uint8Array(length);
      bytes.set(board.cpu.peekLinear(BigInt(address), length));
      disk.write(first, bytes);
    } else {
      call.writeLinear(address, disk.read(first, count));
      onLoad(address, first * SECTOR_BYTES, length);
    }
    return Status.Success;
  };

  const byGeometry = (kind: Transfer): Service =>
    ofDisk((call, disk) => {
      const first = disk.sectorAt(call.ch | ((call.cl & 0xc0) << 2), call.dh, call.cl & 0x3f);
      if (first < 0 || call.al === 0) return Status.BadRequest;
      const status = transfer(call, disk, kind, first, call.al, 16 * call.es + call.bx);
      if (status !== Status.Success) call.al = 0;
      return status;
    });

  const byPacket = (kind: Transfer): Service =>
    ofHardDisk((call, disk) => {
      const packet = call.view(call.ds, call.si, 16);
      const address = 16 * packet.getUint16(6, true) + packet.getUint16(4, true);
      const status = transfer(
        call,
        disk,
        kind,
        Number(packet.getBigUint64(8, true)),
        packet.getUint16(2, true),
        address,
      );
      if (status !== Status.Success) call.write(call.ds, call.si + 2, [0, 0]);
      return status;
    });

  const succeed = ofDisk(() => Status.Success);

  return {
    0x00: succeed,
    0x01: (call) => finish(call, data.get(Variable.DiskStatus)),
    0x02: byGeometry('read'),
    0x03: byGeometry('write'),
    0x04: byGeometry('verify'),
    0x08: ofDisk((call, { drive, geometry: { cylinders, heads, sectors } }) => {
      // A hard disk's last cylinder is the BIOS's own, by tradition.
      const last = cylinders - (drive === 'floppy' ? 1 : 2);
      call.al = 0;
      call.cx = ((last & 0xff) << 8) | ((last >> 2) & 0xc0) | sectors;
      call.dx = ((heads - 1) << 8) | 1;
      if (drive === 'floppy') [call.bx, call.es, call.di] = [sectors === 18 ? 4 : 5, ROM_SEGMENT, DISKETTE_PARAMETERS];
      return Status.Success;
    }),
    // Seek, reset, test and recalibrate.
    0x0c: succeed,
    0x0d: succeed,
    0x10: succeed,
    0x11: succeed,
    0x15: ofDisk((call, { drive, geometry: { cylinders, heads, sectors } }) => {
      const count = (cylinders - 1) * heads * sectors;
      if (drive === 'disk') [call.cx, call.dx] = [count >>> 16, count];
      call.ah = drive === 'disk' ? 3 : 1;
      call.carry = false;
      return undefined;
    }),
    // Whether the floppy has been changed.
    0x16: succeed,
    0x41: ofDisk((call, { drive }) => {
      if (drive === 'floppy') {
        board.warn('a floppy has no extensions of int 13h: for those, set the option drive to disk');
        return Status.BadRequest;
      }
      // Version 3.0, with packets, removable media and the parameters of function 48h.
      [call.ah, call.bx, call.cx, call.carry] = [0x30, 0xaa55, 7, false];
      return undefined;
    }),
    0x42: byPacket('read'),
    0x43: byPacket('write'),
    0x44: byPacket('verify'),
    0x47: succeed,
    0x48: ofHardDisk((call, { geometry: { cylinders, heads, sectors }, sectorCount }) => {
      if (call.view(call.ds, call.si, 2).getUint16(0, true) < PARAMETERS_BYTES) return Status.BadRequest;
      const GEOMETRY_IS_VALID = 2;
      const header = pack([PARAMETERS_BYTES, 2], [GEOMETRY_IS_VALID, 2]);
      const sizes = pack([cylinders, 4], [heads, 4], [sectors, 4], [sectorCount, 8], [SECTOR_BYTES, 2]);
      call.write(call.ds, call.si, [...header, ...sizes]);
      return Status.Success;
    }),
    // Whether a CD was booted.
    0x4b: (call) => finish(call, Status.BadRequest),
  };
}

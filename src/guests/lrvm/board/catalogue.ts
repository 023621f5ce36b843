// The kinds of device, and how HWD describes each.

export interface Identity {
  name: string;
  category: number;
  typeCode: number;
}

export interface Kind extends Identity {
  /** Set if the board cannot choose it. */
  size?: number;
  /** The fields of a board's entry that only some kinds take. */
  fields: readonly string[];
}

const DEBUG = 0x100;
const CLOCK = 0x1000;
const DISPLAY = 0x11000;
const KEYBOARD = 0x16000;
const MEMORY = 0x21000;
const STORAGE = 0x22000;

const SIZED = ['size'];

const KINDS = {
  rom: { name: 'BootROM', category: STORAGE, typeCode: 0x100, fields: SIZED },
  ram: { name: 'RAM', category: MEMORY, typeCode: 0x100, fields: SIZED },
  flash: { name: 'Flash Memory', category: STORAGE, typeCode: 0x11, fields: SIZED },
  file: { name: 'Persistent Memory', category: STORAGE, typeCode: 0x21, fields: ['file', 'readOnly'] },
  bufferedDisplay: { name: 'Buffered Display', category: DISPLAY, typeCode: 0x100, fields: SIZED },
  charDisplay: { name: 'Character Display', category: DISPLAY, typeCode: 0x100, size: 4, fields: SIZED },
  numberDisplay: { name: 'Number Display', category: DISPLAY, typeCode: 0x1, size: 64, fields: SIZED },
  lineKeyboard: { name: 'Synchronous Line Keyboard', category: KEYBOARD, typeCode: 0x1000, fields: SIZED },
  charKeyboard: { name: 'Synchronous Character Keyboard', category: KEYBOARD, typeCode: 0x100, size: 8, fields: SIZED },
  clock: { name: 'Realtime Clock', category: CLOCK, typeCode: 0x1, size: 24, fields: SIZED },
  debug: { name: 'Basic Debug Interface', category: DEBUG, typeCode: 0x100, size: 32, fields: SIZED },
  custom: {
    name: 'Custom Device',
    category: 0,
    typeCode: 0,
    fields: ['size', 'device', 'name', 'category', 'typeCode'],
  },
} satisfies Record<string, Kind>;

export type DeviceType = keyof typeof KINDS;

export const CATALOGUE: Readonly<Record<DeviceType, Kind>> = KINDS;

export function isWritableMemory(type: DeviceType): boolean {
  return type === 'ram' || type === 'flash';
}

/** These live in the engine's memory. */
export function isMemory(type: DeviceType): boolean {
  return type === 'rom' || isWritableMemory(type);
}

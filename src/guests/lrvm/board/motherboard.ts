// Builds a board's devices, and connects them to a processor.

import { WORD } from '../../../../assembly/guests/lrvm/architecture.js';
import { DEVICE_COUNT, DEVICE_TABLE, DeviceWord } from '../../../../assembly/guests/lrvm/state.js';
import { RejectedError } from '../../../machine/errors.js';
import type { Processor } from '../../../machine/processor.js';
import { alignUp } from '../../../os/alignment.js';
import { encodeText } from '../../../os/bytes.js';
import type { Environment } from '../../../os/environment.js';
import { AddressMap } from './address-map.js';
import { Bus, type Slot } from './bus.js';
import { notReadable, notWritable, type Component, type ComponentState } from './component.js';
import { MAX_NAME_BYTES, badBoard, labelOf, type Description } from './description.js';
import { bufferedDisplay, charDisplay, debugInterface, numberDisplay } from './displays.js';
import { FileStorage } from './file-storage.js';
import { charKeyboard, lineKeyboard } from './keyboards.js';
import { Keys } from './keys.js';
import { MemoryChip } from './memory-chip.js';
import { placeDevices, type Placed, type Sized } from './placement.js';
import { realtimeClock } from './realtime-clock.js';

export interface BoardState {
  /** By id. */
  devices: ComponentState[];
  /** Read from the input, but by no keyboard yet. */
  waitingKeys: string;
}

export class Motherboard {
  readonly bus: Bus;
  /** Where the image lies, unless its ROM is not mapped. */
  readonly imageAddress: number | undefined;
  /** By id. A device that is not mapped has none, unless it is a file. */
  private readonly components = new Map<number, Component>();
  private readonly keys: Keys;

  constructor(
    private readonly descriptions: readonly Description[],
    image: Uint8Array,
    private readonly processor: Processor,
    private readonly environment: Environment,
  ) {
    this.keys = new Keys(environment.console);
    try {
      const devices = descriptions.map((device) => ({ ...device, size: this.sizeOf(device, image) }));
      const rom = devices.find(({ type }) => type === 'rom')!;
      if (image.length > rom.size) {
        const cause = `the program has ${image.length} bytes, but ${labelOf(rom)} holds ${rom.size}`;
        throw new RejectedError('image-too-large', `${cause}; give the option board a larger rom`);
      }
      const placed = placeDevices(devices);
      const map = new AddressMap(placed);
      map.writeTo(processor.settings);
      const slots = placed.map((device): Slot => {
        const start = map.toEngine(device.address);
        return { ...device, start, span: map.spanOf(device), component: this.create(device, start) };
      });
      for (const { id, component } of slots) this.components.set(id, component);
      this.bus = new Bus(processor.memory, slots);
      this.describeToCore(devices, placed);
      this.imageAddress = placed.find(({ id }) => id === rom.id)?.address;
      if (this.imageAddress !== undefined) this.bus.poke(this.imageAddress, image);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  get deviceCount(): number {
    return this.descriptions.length;
  }

  reset(isChosen: (id: number) => boolean): void {
    for (const { id, device } of this.descriptions) if (isChosen(id)) (device ?? this.components.get(id))?.reset?.();
  }

  /** What a board must share with this one to load its snapshots. */
  get summary(): string {
    return this.bus.slots.map(({ id, type, address, size }) => `${id}:${type}@${address}+${size}`).join(' ');
  }

  save(): BoardState {
    const devices = this.descriptions.map(({ id }) => this.components.get(id)?.save?.() ?? {});
    return { devices, waitingKeys: this.keys.waiting };
  }

  restore({ devices, waitingKeys }: BoardState): void {
    for (const [id, component] of this.components) component.restore?.(devices[id]);
    this.keys.waiting = waitingKeys;
  }

  dispose(): void {
    for (const component of this.components.values()) component.dispose?.();
  }

  /** Opens a file, to find its size. */
  private sizeOf(description: Description, image: Uint8Array): number {
    const { id, file, readOnly } = description;
    let size = description.size ?? alignUp(image.length, WORD);
    if (file !== undefined) {
      const storage = new FileStorage(this.environment.files, file, readOnly);
      this.components.set(id, storage);
      size = storage.size;
    }
    if (size > 0) return size;
    throw badBoard(`${labelOf(description)} takes its size from ${file ?? 'the program'}, which has less than a word`);
  }

  // prettier-ignore
  private create(device: Placed, start: number): Component {
    const { id, type, size } = device;
    const { console: { stdout }, clock } = this.environment;
    switch (type) {
      case 'rom': case 'ram': case 'flash': return new MemoryChip(this.processor.memory, type, start, size);
      case 'file': return this.components.get(id)!;
      case 'bufferedDisplay': return bufferedDisplay(stdout, size);
      case 'charDisplay': return charDisplay(stdout);
      case 'numberDisplay': return numberDisplay(stdout);
      case 'debug': return debugInterface(stdout);
      case 'lineKeyboard': return lineKeyboard(this.keys, size);
      case 'charKeyboard': return charKeyboard(this.keys);
      case 'clock': return realtimeClock(clock);
      case 'custom': return customComponent(device);
    }
  }

  private describeToCore(devices: readonly Sized[], placed: readonly Placed[]): void {
    const { settings } = this.processor;
    settings.setUint32(DEVICE_COUNT, devices.length, true);
    for (const { id, uid, name, size, category, typeCode, mapped } of devices) {
      const set = (word: DeviceWord, value: number): void =>
        settings.setUint32(DEVICE_TABLE + (id * DeviceWord.Count + word) * WORD, value, true);
      const nameBytes = encodeText(name);
      const nameWords = new DataView(new ArrayBuffer(MAX_NAME_BYTES));
      new Uint8Array(nameWords.buffer).set(nameBytes);
      set(DeviceWord.UidUpper, Number(uid >> 32n));
      set(DeviceWord.UidLower, Number(BigInt.asUintN(32, uid)));
      set(DeviceWord.NameLength, nameBytes.length);
      for (let at = 0; at < MAX_NAME_BYTES; at += WORD)
        set(DeviceWord.FirstNameWord + at / WORD, nameWords.getUint32(at));
      set(DeviceWord.Size, size);
      set(DeviceWord.Category, category);
      set(DeviceWord.Type, typeCode);
      set(DeviceWord.IsMapped, Number(mapped));
      set(DeviceWord.MapStart, placed.find((device) => device.id === id)?.address ?? 0);
    }
  }
}

function customComponent({ device, address }: Placed): Component {
  return {
    read: (offset) => Number(BigInt.asUintN(32, BigInt(device!.read(address + offset, WORD) ?? notReadable()))),
    write(offset, word) {
      if (device!.write(address + offset, WORD, BigInt(word)) === false) notWritable();
    },
  };
}

import { Exception, Info, WORD, causeOf } from './architecture';
import { DEVICE_COUNT, DEVICE_TABLE, DeviceWord } from './state';
import { setting } from './storage';

/** What HWD answers, or above it the cause of its exception. */
export function hardwareInfo(id: u32, info: Info): u64 {
  const count = setting(DEVICE_COUNT);
  if (id == 0 && info == Info.Count) return count;
  if (id >= count) return refusal(Exception.UnknownDevice, id);
  if (info == Info.UidUpper || info == Info.UidLower) return wordOf(id, DeviceWord.UidUpper + info - Info.UidUpper);
  if (info >= Info.NameLength && info <= Info.LastNameWord) {
    return wordOf(id, DeviceWord.NameLength + info - Info.NameLength);
  }
  if (info >= Info.Size && info <= Info.Type) return wordOf(id, DeviceWord.Size + info - Info.Size);
  if (info >= Info.Model && info <= Info.DataLower) return 0;
  if (info == Info.IsMapped) return wordOf(id, DeviceWord.IsMapped);
  if (info != Info.MapStart && info != Info.MapEnd) return refusal(Exception.UnknownInfo, info);
  if (wordOf(id, DeviceWord.IsMapped) == 0) return refusal(Exception.UnmappedDevice, id);
  return wordOf(id, DeviceWord.MapStart) + (info == Info.MapEnd ? wordOf(id, DeviceWord.Size) - 1 : 0);
}

function wordOf(id: u32, word: DeviceWord): u64 {
  return u64(setting(DEVICE_TABLE + (id * DeviceWord.Count + word) * WORD));
}

function refusal(exception: Exception, data: u32): u64 {
  return u64(causeOf(exception, data)) << 32;
}

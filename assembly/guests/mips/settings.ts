import { SETTINGS } from '../../layout';
import { SETTING_FLAGS, Setting, TEXT_RANGES, TEXT_RANGE_COUNT } from './state';

export function has(setting: Setting): bool {
  return (load<u32>(SETTINGS + SETTING_FLAGS) & setting) != 0;
}

export function isSimulator(): bool {
  return has(Setting.Spim | Setting.Mars);
}

export function isGapInText(address: u32): bool {
  const count = load<u32>(SETTINGS + TEXT_RANGE_COUNT);
  for (let range = SETTINGS + TEXT_RANGES; range < SETTINGS + TEXT_RANGES + count * 8; range += 8) {
    if (address >= load<u32>(range) && address < load<u32>(range, 4)) return false;
  }
  return count != 0;
}

import { SETTINGS } from '../../layout';
import { MEMORY_SIZE, SETTING_FLAGS, Setting } from './state';

export function has(setting: Setting): bool {
  return (load<u32>(SETTINGS + SETTING_FLAGS) & setting) != 0;
}

export function memorySize(): u32 {
  return load<u32>(SETTINGS + MEMORY_SIZE);
}

/** The bytes that CAL pushes. */
export function frameSize(): u32 {
  return has(Setting.V1CallStack) ? 24 : 16;
}

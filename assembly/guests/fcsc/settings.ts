import { SETTINGS } from '../../layout';
import { CODE_LENGTH, FOLLOWS_REFERENCE, PROFILE, Profile, REGISTER_BITS, WORD_COUNT } from './state';

export function wordCount(): u32 {
  return load<u32>(SETTINGS + WORD_COUNT);
}

export function codeLength(): u32 {
  return load<u32>(SETTINGS + CODE_LENGTH);
}

export function registerBits(): i32 {
  return load<i32>(SETTINGS + REGISTER_BITS);
}

export function followsReference(): bool {
  return load<u32>(SETTINGS + FOLLOWS_REFERENCE) != 0;
}

export function profile(): Profile {
  return load<Profile>(SETTINGS + PROFILE);
}

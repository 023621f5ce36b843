export function readDevice(_address: u32, _size: u32): bool {
  return false;
}

export function writeDevice(_address: u32, _size: u32): bool {
  return false;
}

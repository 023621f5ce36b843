/* The boot sector, and after it what boot.S copies to 1 MiB above its BASE. */
OUTPUT_FORMAT(binary)
SECTIONS {
  .boot 0x7c00 : { *(.boot) }
  .text 0xc0100000 : AT(0x7e00) { image_start = .; *(.text*) *(.rodata*) }
  .data ALIGN(4096) : { *(.data*) image_end = .; }
  .bss : { *(.bss*) zeros_end = .; }
  image_size = image_end - image_start;
  zeros_size = zeros_end - image_end;
  /DISCARD/ : { *(.eh_frame) *(.note*) *(.comment) }
}

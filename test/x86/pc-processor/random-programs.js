// Random programs that never end, under a quick timer. Each line has 16 bytes of its own, and after a fault the handler
// goes on with the next. The handlers fold what they see into ebp, so an event at another instruction shows there.

/** Physical. It has the data, the stacks and the page tables. */
export const MEMORY = { address: 0, size: 0x60000 };

const DATA = 0x10000;
const DATA_PAGES = 4;

const fold = (value) => `xor ebp, ${value} \n rol ebp, 5`;
const END_OF_INTERRUPT = 'mov al, 0x20 \n out 0x20, al';

function timer(random) {
  return `mov al, 0x34 \n out 0x43, al \n mov al, ${random.between(6, 40)} \n out 0x40, al \n mov al, 0 \n out 0x40, al
    mov al, 0x11 \n out 0x20, al \n mov al, 0x18 \n out 0x21, al \n mov al, 4 \n out 0x21, al
    mov al, 1 \n out 0x21, al \n mov al, 0xfe \n out 0x21, al`;
}

/** For protected.mac and long.mac, whose stubs push the vector. The timer's is 18h. */
function handler(bits) {
  const [ax, sp, slot] = bits === 64 ? ['rax', 'rsp', 8] : ['eax', 'esp', 4];
  return `bits ${bits}
    folding: push ${ax} \n mov ${ax}, cr2 \n ${fold('eax')}
    ${[1, 2, 3, 5].map((index) => fold(`[${sp} + ${index * slot}]`)).join('\n')}
    ${END_OF_INTERRUPT}
    cmp byte [${sp} + ${slot}], DB_ \n je .back \n cmp byte [${sp} + ${slot}], 0x18 \n je .back
    or byte [${sp} + ${3 * slot}], 15 \n inc dword [${sp} + ${3 * slot}]
    .back: pop ${ax} \n add ${sp}, ${2 * slot} \n ${bits === 64 ? 'iretq' : 'iretd'}`;
}

/** Its frame is not its neighbour's neighbour, and now and then it lacks a right. */
function pageEntry(random) {
  return (0x40000 + 0x1000 * random.below(8)) | random.pick([7, 7, 7, 7, 0x67, 5, 3, 0]);
}

function dataDescriptors(random) {
  const limit = () => random.pick([0xffff, 0x1ffff, random.between(0x1000, 0x3000)]);
  const one = (_, index) =>
    `data${index}: descriptor ${DATA + random.below(0x100)}, ${limit()}, ${random.pick([0xf2, 0xf2, 0xf2, 0xf0, 0xf6])}, 0`;
  return Array.from({ length: 4 }, one).join('\n');
}

function protectedMode(random, { bits, isPaged }) {
  const entrySize = random.pick([4, 8]);
  const entryOf = (page) => `dword [0x22000 + ${entrySize * (0x10 + page)}]`;
  const paging = `mov edi, 0x22000 \n mov eax, 7 \n mov ecx, 0x100
    .map: mov [edi], eax \n add edi, ${entrySize} \n add eax, 0x1000 \n loop .map
    ${Array.from({ length: DATA_PAGES }, (_, page) => `mov ${entryOf(page)}, ${pageEntry(random)}`).join('\n')}
    mov dword [0x21000], 0x22007 \n mov dword [0x20000], 0x21001
    mov eax, ${entrySize === 8 ? '0x20000 \n mov cr3, eax \n set_bits cr4, 0x20' : '0x21000 \n mov cr3, eax'}
    set_bits cr0, 0x80010000`;
  const ring = random.pick([0, 3]);
  const base = random.pick([0, 0x7000]);
  const selectors = [0, 1, 2, 3].map((index) => `selector(data${index}) | 3`);
  return {
    bits,
    base,
    data: isPaged ? DATA : 0,
    selectors: isPaged ? ['USER_DATA'] : selectors,
    own: isPaged ? () => `mov ${entryOf(random.below(DATA_PAGES))}, ${pageEntry(random)}` : () => `push gs \n pop gs`,
    start: `%define HANDLER folding \n %include "protected.mac" \n set_bits cr4, 0x200 \n ${isPaged ? paging : ''}
      ${timer(random)} \n load ds, ${isPaged ? 'USER_DATA' : selectors[0]} \n push ds \n pop es \n push ds \n pop fs
      ${ring === 3 ? 'push dword USER_DATA \n push dword USER_STACK' : ''}
      push dword 0x3202 \n push dword selector(own_code) | ${ring} \n push dword main - ${base} \n iretd
      own_descriptors \n ${dataDescriptors(random)}
      own_code: descriptor ${base}, 0xffff, ${0x9a | (ring << 5)}, ${bits === 32 ? 4 : 0}
      end_descriptors \n ${handler(32)}`,
  };
}

export const MODES = {
  real: (random) => ({
    bits: 16,
    base: 0x7000,
    data: random.pick([0, 0xe000]),
    selectors: [0x1000, 0x1001, 0x1100, 0x2000],
    own: () =>
      random.pick([
        `mov al, ${random.pick([0, 2])} \n out 0x92, al`,
        `call ${random.pick(['0:distant', '0x7c0:distant - 0x7c00'])}`,
        'pushf \n cli \n call 0:folding',
      ]),
    start: `%include "checks.mac" \n movzx esp, sp \n set_bits cr4, 0x200 \n ${timer(random)}
      ${[0, 5, 6, 12, 13].map((vector) => `mov dword [${4 * vector}], skipping`).join('\n')}
      mov dword [4], folding \n mov dword [4 * 0x18], folding
      push 0x1000 \n pop ds \n push ds \n pop es \n push ds \n pop fs \n sti \n jmp 0x700:main - 0x7000
      distant: mov dx, cs \n retf
      skipping: or byte [esp], 15 \n inc word [esp]
      folding: ${fold('[esp]')} \n push ax \n ${END_OF_INTERRUPT} \n pop ax \n iret`,
  }),
  segmented: (random) => protectedMode(random, { bits: random.pick([16, 32]), isPaged: false }),
  paged: (random) => protectedMode(random, { bits: 32, isPaged: true }),
  long(random) {
    const map = (page) => `mov dword [TABLE + ${8 * page}], ${pageEntry(random)}`;
    const place = () => random.pick(['0', 'TOP', 'HALF']);
    return {
      bits: 64,
      base: 0,
      data: `${place()} + 0x200000`,
      selectors: ['USER_DATA', 0],
      own: () => (random.oneIn(2) ? map(random.below(DATA_PAGES)) : `mov rax, ${place()} + address($) + 16 \n jmp rax`),
      start: `%define HANDLER folding \n %include "long.mac" \n set_bits cr0, 0x10000 \n ${timer(random)}
        ${Array.from({ length: DATA_PAGES }, (_, page) => map(page)).join('\n')}
        sti \n jmp main \n ${handler(64)}`,
    };
  },
};

class Writer {
  lines = [];
  labels = 0;

  constructor(random, mode) {
    this.random = random;
    this.mode = mode;
    this.wide = { 16: '', 32: 'e', 64: 'r' }[mode.bits];
  }

  emit(line) {
    this.lines.push(`align 16 \n ${line}`);
  }

  /** Often at the end of a page. */
  point(register) {
    const { random, mode } = this;
    const offset = 0x1000 * random.between(1, DATA_PAGES - 1) - random.below(random.pick([12, 300]));
    const address = mode.bits === 16 ? `(${mode.data} + ${offset}) & 0xffff` : `${mode.data} + ${offset}`;
    this.emit(`mov ${this.wide}${register}, ${address}`);
  }

  access() {
    const { random, wide } = this;
    const register = random.pick(['al', 'dx', 'eax', 'edx', ...(wide === 'r' ? ['rax'] : [])]);
    const segment = wide === 'r' ? '' : random.pick(['', '', 'es:', 'fs:']);
    const memory = `[${segment}${wide}${random.pick(['bx', 'si', 'di'])} + ${random.between(-8, 8)}]`;
    const operation = random.pick(['mov', 'mov', 'add', 'xor', 'adc', 'cmp', 'xchg']);
    return random.pick([
      `${operation} ${register}, ${memory}`,
      `${operation} ${register}, ${memory}`,
      `${operation} ${memory}, ${register}`,
      `${operation} ${memory}, ${register}`,
      `movsx edx, word ${memory}`,
      `movups xmm0, ${memory} \n paddb xmm1, xmm0`,
      `movups ${memory}, xmm1`,
      `fild word ${memory} \n fstp tword ${memory}`,
      `div byte ${memory}`,
    ]);
  }

  repeatedString() {
    const { random } = this;
    this.point('si');
    this.point('di');
    const instruction = `${random.pick(['rep movs', 'rep stos', 'repe cmps', 'repne scas'])}${random.pick([...'bwd'])}`;
    this.emit(`${random.pick(['cld', 'std'])} \n mov ecx, ${random.below(400)} \n ${instruction}`);
  }

  statements(count, depth) {
    const { random, mode, wide } = this;
    const flags = (change) => `pushf \n ${change} word [${wide || 'e'}sp], ${change === 'or' ? 0x100 : ~0x100} \n popf`;
    const choices = [
      [10, () => this.emit(this.access())],
      [2, () => this.point(random.pick(['bx', 'si', 'di']))],
      [2, () => this.emit(`imul eax, ${random.between(3, 99)} \n add eax, ebp \n inc ${wide}bx`)],
      [1, () => this.emit(`push ${wide}ax \n call ${random.oneIn(2) ? 'leaf' : 'other_leaf'} \n pop ${wide}dx`)],
      [1, () => this.emit(`mov cx, ${random.pick(mode.selectors)} \n mov ${random.pick(['ds', 'es', 'fs'])}, cx`)],
      [
        1,
        () => this.emit(random.pick(['cli', 'sti', 'sti \n nop', 'pushf \n cli \n popf', 'mov cx, ss \n mov ss, cx'])),
      ],
      [1, () => this.emit(mode.own())],
      [1, () => this.repeatedString()],
      [depth === 0 ? 1 : 0, () => [flags('or'), this.access(), flags('and')].forEach((line) => this.emit(line))],
      [depth < 2 ? 2 : 0, () => this.branch(depth)],
      [depth === 0 ? 3 : 0, () => this.loop()],
    ].flatMap(([weight, write]) => Array(weight).fill(write));
    for (let index = 0; index < count; index++) random.pick(choices)();
  }

  branch(depth) {
    const label = `after${this.labels++}`;
    this.emit(`j${this.random.pick(['c', 'z', 's', 'p', 'g'])} ${label}`);
    this.statements(this.random.between(1, 3), depth + 1);
    this.emit(`${label}:`);
  }

  /** The counter is on the stack. */
  loop() {
    const label = `again${this.labels++}`;
    this.emit(`push ${this.random.between(3, 20)}`);
    this.emit(`${label}:`);
    this.statements(this.random.between(2, 5), 1);
    this.emit(`dec byte [${this.wide || 'e'}sp] \n jnz ${label} \n pop ${this.wide}cx`);
  }
}

export function randomProgram(modeName, random) {
  const mode = MODES[modeName](random);
  const writer = new Writer(random, mode);
  for (const leaf of ['leaf', 'other_leaf']) {
    writer.emit(`${leaf}: ${writer.access()}`);
    writer.emit('ret');
  }
  writer.emit('main: sti');
  for (const register of ['bx', 'si', 'di']) writer.point(register);
  writer.statements(random.between(8, 12), 0);
  writer.emit('jmp main');
  return [mode.start, `bits ${mode.bits}`, ...writer.lines].join('\n');
}

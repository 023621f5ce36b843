import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { workspace } from '../support/command.js';
import { PlaygroundPage, startPlayground } from '../support/playground-page.js';

const POLL = { timeout: 20_000 };

let server;
let browser;
beforeAll(async () => void ([server, browser] = await Promise.all([startPlayground(), launchChromium()])));
afterAll(() => Promise.all([server?.stop(), browser?.close()]));

/** The test fails if the page has an uncaught error. */
async function open({ url = server.url, ...settings } = {}) {
  const playground = await PlaygroundPage.open(browser, url, settings);
  onTestFinished(async () => {
    await playground.close();
    expect(playground.errors).toEqual([]);
  });
  return playground;
}

// At `line`, the next step changes `register` from `before` to `after`.
it.each([
  {
    guest: 'mips',
    line: 15,
    register: 's0',
    before: /0+1$/,
    after: /0+2$/,
    output: '1 1 2 3 5 8 13 21 34 55 89 144 233 377 610',
  },
  { guest: 'x86', line: 12, register: 'r12', before: /0+1$/, after: /0+2$/, output: '2432902008176640000' },
  { guest: 'assembly', line: 5, register: 'rg1', before: /x0+$/, after: /0+41$/, output: 'A>CA>BC>BA>CB>AB>CA>C' },
  { guest: 'lrvm', line: 11, register: 'a0', before: /x0+$/, after: /0+8046$/, output: '1494183303' },
  { guest: 'fcsc', line: 10, register: 'R1', before: /^0x32$/, after: /^0x31$/, result: ['R0', '0x49eebc961ed279b0'] },
])('$guest: an example breaks, steps, steps back and runs to its end', async (example) => {
  const { guest, line, register, before, after, output, result } = example;
  const playground = await open();
  await playground.choose(guest);
  await playground.clickLineNumber(line);
  await playground.press('Run');
  await playground.status(`Breakpoint at line ${line}`);
  await playground.register(register, before);
  await playground.shows('#instructions .current', `${line}: `);
  const count = await playground.instructions();

  await playground.press('Step');
  await playground.status(`Paused at line ${line + 1}`);
  await playground.shows(`.register.changed[name="${register}"] .value`, after);
  expect(await playground.page.textContent('.current-line')).toBe((await playground.lines())[line]);

  await playground.press('Step back');
  await playground.register(register, before);
  expect(await playground.instructions()).toBe(count);

  await playground.clickLineNumber(line);
  await playground.press('Continue');
  await playground.status('Exited with code 0');
  await (output ? playground.output(output) : playground.register(...result));
});

it('goes through calls and back out of them from the keyboard alone, with the stack, memory and a watch', async () => {
  const playground = await open({ colorScheme: 'dark' });
  const { page } = playground;
  const key = async (name, status) => {
    await page.keyboard.press(name);
    if (status) await playground.status(status);
  };
  await key('F6');
  for (let line = 1; line < 8; line++) await key('ArrowDown');
  await key('F9');
  await key('F8', 'Breakpoint at line 8');
  await key('F10', 'Paused at line 9');
  await key('Control+Enter', 'Breakpoint at line 8');
  await key('F7', 'Paused at line 21');
  await playground.tab('Stack');
  await playground.shows('#calls', /fib.*line 21.*next.*line 8/);
  await key('F4', 'Paused at line 9');
  await key('Shift+F8', 'Breakpoint at line 8');

  await playground.tab('Memory');
  await page.fill('#memory-address', 'space');
  await key('Enter');
  await page.locator('#memory-rows', { hasText: /^1001000020/ }).press('Enter');
  await page.keyboard.type('0x2c\n');
  await page.locator('.register[name="s0"]').press('Enter');
  await page.keyboard.type('14\n');
  await playground.register('s0', /0e$/);
  await playground.tab('Breakpoints');
  await playground.press('Remove line 8');
  await page.selectOption('#breakpoint-kind', 'watch');
  await page.fill('#breakpoint-where', 's0');
  await key('Enter');
  await key('F8', /Changed from .* by line 15/);
  await playground.output('1 1,');
});

it('takes input, and takes output back with a step', async () => {
  const playground = await open();
  await playground.choose('x86', 'Reverse a line, in GNU syntax');
  await playground.press('Run');
  await playground.status('Waiting for input');
  await playground.page.keyboard.type('drawer\n');
  await playground.output('Type a line: drawerreward');

  await playground.clickLineNumber(8);
  await playground.press('Run back');
  await playground.output(/^Type a line:\s*$/);
});

it('boots the PC, draws its screen, and sends it keys', async () => {
  const playground = await open();
  const painted = async () => (await playground.page.textContent('#screen')).replace(/[^█]/g, '').length;
  await playground.choose('x86', 'Paint: a boot sector for the PC');
  await playground.press('Run');
  await playground.shows('#screen:focus', 'Arrow keys paint');
  for (const key of ['ArrowRight', 'ArrowDown']) await playground.page.keyboard.press(key);
  await expect.poll(painted, POLL).toBe(6);
  const corner = () =>
    playground.page.$eval('#screen canvas', (canvas) => [...canvas.getContext('2d').getImageData(0, 0, 1, 1).data]);
  expect(await corner()).toEqual([0, 0, 0xaa, 255]);

  await playground.page.keyboard.press('Escape');
  await playground.status('Exited');
  await playground.press('Run back');
  await expect.poll(painted, POLL).toBe(0);
});

it('opens an executable, a disk image and source, and explains a file that cannot run', async () => {
  const playground = await open();
  const { folder, hotblock } = workspace();
  const built = (name, ...flags) => {
    const source = new URL(`../../src/playground/examples/x86/${name}.asm`, import.meta.url).pathname;
    expect(hotblock(['asm', source, '-o', name, ...flags]).stderr).toBe('');
    return readFile(join(folder, name));
  };
  const executable = await built('factorials');
  await playground.openFile('factorials', executable);
  await playground.shows('#executable', '_start:');
  await playground.page.fill('#code-form input', 'print');
  await playground.page.keyboard.press('Enter');
  await playground.shows('#instructions .focal', 'mov rsi');
  await playground.page.getByRole('button', { name: /Breakpoint at .*div rcx/ }).click();
  await playground.press('Run');
  await playground.shows('#instructions .current', 'div rcx');

  await playground.openFile('paint.img', await built('paint'));
  await playground.shows('#instructions .current', '00007c00');
  await playground.press('Run');
  await playground.shows('#screen', 'Arrow keys paint');

  await playground.openFile('arm', Buffer.from(executable).fill(183, 18, 19));
  await playground.shows('#notice', 'which Hotblock does not run');
  await playground.openFile('answer.asm', 'MVQ rg0, 42\r\nWCN rg0\r\nHLT\r\n');
  await playground.press('Run');
  await playground.output('42');
});

it('marks errors in place, and keeps what was typed through examples, reloads and a second tab', async () => {
  const playground = await open();
  const { page } = playground;
  await playground.write('main: lwx $t0');
  await playground.shows('.cm-lintRange-error', 'lwx');
  await playground.shows('#problems', /Line 1.*'lwx'/);
  await playground.write('main: jr $ra # mine');
  await playground.clickLineNumber(1);
  await playground.choose('mips', 'Fibonacci numbers');
  expect((await playground.lines())[0]).toContain('Fibonacci');

  await playground.choose('mips', 'fibonacci.s');
  await page.reload();
  await playground.press('Run');
  await playground.status('Breakpoint at line 1');
  expect(await playground.lines()).toEqual(['main: jr $ra # mine']);

  const second = new PlaygroundPage(await page.context().newPage());
  await second.page.goto(server.url);
  await second.write('main: jr $ra # from the other tab');
  await playground.shows('.cm-line', 'from the other tab');
});

it("applies a program's settings, moves it to the machine that it is for, downloads it, and undoes deleting it", async () => {
  const playground = await open();
  const { page } = playground;
  const source = 'MVQ rg0, @ANSWER\nWCN rg0\nRCC rg0\nWCC rg0\nHLT';
  await playground.press('New');
  await playground.write(source);
  await page.getByText('This looks like a program for AssEmbly').click();
  await playground.press('Settings');
  await page.getByLabel(/^Name/).fill('mine.asm');
  await page.getByLabel(/^defines/).fill('ANSWER:42');
  await page.getByLabel(/^Input.*every run/).fill('!');
  await playground.press('Apply');
  await playground.press('Run');
  await playground.output(/42.*!/);

  const [download] = await Promise.all([page.waitForEvent('download'), page.keyboard.press('Control+s')]);
  expect([download.suggestedFilename(), await readFile(await download.path(), 'utf8')]).toEqual(['mine.asm', source]);
  await playground.press('Settings');
  await playground.press('Delete program');
  await playground.shows('.cm-line', 'Hanoi');
  await playground.press('Undo');
  expect(await playground.lines()).toEqual(source.split('\n'));
});

describe('bad programs', () => {
  const printing = (text, ending) =>
    `.data\ntext: .asciiz "${text}"\n.text\nmain: la $a0, text\nli $v0, 4\nsyscall\n${ending}`;

  it('an endless loop is translated, shows its speed and WebAssembly, and pauses', async () => {
    const playground = await open();
    await playground.write('main: xor $t0, $t0, $t1\nj main');
    await playground.press('Run');
    await playground.tab('Translation');
    await playground.shows('#regions', 'main');
    await playground.shows('#wasm', 'i32.xor');
    await playground.shows('.translated-line', 'xor');
    await playground.shows('#speed', /\d [bm]illion/);
    await playground.press('Pause');
    await playground.status('Paused at line');
    const count = await playground.instructions();

    await playground.press('Step back');
    await expect.poll(() => playground.instructions(), POLL).toBe(count - 1);
  });

  it('a flood, even of control sequences that repeat, leaves the page working', async () => {
    const playground = await open();
    const repeats = [...'bILMSTZ'].map((final) => `x\\033[2000000000${final}`).join('');
    await playground.write(printing(`${repeats}${'flood '.repeat(200)}\\n`, 'j main'));
    await playground.press('Run');
    await expect.poll(() => playground.instructions(), POLL).toBeGreaterThan(500_000);
    await playground.press('Pause');

    await playground.status('Paused');
    await playground.output('flood flood');
  });

  it('a worker that is stuck is replaced at Restart', async () => {
    const playground = await open();
    const [worker] = playground.page.workers();
    await worker.evaluate('setTimeout(() => { for (;;); })');
    await playground.press('Restart');
    await playground.press('Run');

    await playground.output('377 610');
    await expect.poll(() => playground.page.workers().includes(worker), POLL).toBe(false);
  });

  it('markup in output, source, names and messages stays text', async () => {
    const playground = await open();
    const markup = '<img src=x class=injected>';
    const link = '\\033]8;;page\\007link\\033]8;;\\007';
    await playground.openFile(`${markup}.s`, printing(markup + link, `lw $t0, 1($zero) # ${markup}\njr $ra`));
    await playground.shows('#instructions', markup);
    await playground.press('Run');
    await playground.output(`${markup}link`);
    await playground.write(`main: .include "${markup}"`);
    await playground.shows('#problems', markup);

    expect(await playground.page.locator('.injected, #terminal a, #terminal [class*=underline]').count()).toBe(0);
  });
});

it('runs from a folder on a plain server, under any path, and asks for nothing outside it', async () => {
  const { folder, hotblock } = workspace();
  hotblock(['playground', '-o', 'some/where']);
  const types = { html: 'text/html', js: 'text/javascript', css: 'text/css', svg: 'image/svg+xml' };
  const asked = [];
  const plain = createServer(async ({ url }, response) => {
    const path = url.replace(/\/$/, '/index.html');
    const contents = await readFile(join(folder, path)).catch(() => undefined);
    asked.push(contents ? 'found' : url);
    response.writeHead(contents ? 200 : 404, {
      'Content-Type': types[path.split('.').pop()] ?? 'application/octet-stream',
    });
    response.end(contents);
  });
  await once(plain.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => plain.close());

  const playground = await open({ url: `http://127.0.0.1:${plain.address().port}/some/where/` });
  await playground.choose('x86', 'Mandelbrot, at full speed');
  await playground.shows('#instructions', 'movsd');
  await playground.press('Run');
  await playground.shows('#translated', /[1-9]/);
  expect(new Set(asked)).toEqual(new Set(['found']));
});

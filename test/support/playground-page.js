// The playground in a browser, as a user works it.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const HOTBLOCK = fileURLToPath(new URL('../../dist/cli/hotblock.cjs', import.meta.url));

export async function startPlayground() {
  const server = spawn(process.execPath, [HOTBLOCK, 'playground', '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [line] = await once(server.stdout, 'data');
  return { url: /http:\S+/.exec(line)[0], stop: () => server.kill() };
}

export class PlaygroundPage {
  /** Uncaught errors, and what the page has logged as one, such as a breach of its content security policy. */
  errors = [];

  /** With a storage of its own. */
  static async open(browser, url, settings) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...settings });
    const playground = new PlaygroundPage(await context.newPage());
    await playground.page.goto(url);
    await playground.status('Ready');
    return playground;
  }

  constructor(page) {
    this.page = page;
    page.on('pageerror', ({ stack }) => this.errors.push(stack));
    page.on('console', (message) => message.type() === 'error' && this.errors.push(message.text()));
  }

  close() {
    return this.page.context().close();
  }

  /** Waits for an element to have some text, and gives all that it has. */
  async shows(selector, hasText) {
    try {
      return await this.page.locator(selector, { hasText }).first().textContent();
    } catch (cause) {
      const found = await this.page.locator(`${selector}, #problems, #notice`).allTextContents();
      throw new Error(`${selector} does not show ${hasText}, but: ${found.join(' | ')}`, { cause });
    }
  }

  status(text) {
    return this.shows('#status', text);
  }

  output(text) {
    return this.shows('#terminal .xterm-rows', text);
  }

  async choose(guest, title) {
    await this.page.selectOption('#guest', guest);
    if (title) await this.page.selectOption('#program', { label: title });
    await this.status('Ready');
  }

  /** In place of the editor's text. */
  async write(text) {
    await this.page.click('.cm-content');
    await this.page.keyboard.press('Control+a');
    await this.page.keyboard.insertText(text);
  }

  /** Of the open program, as far as the editor has drawn it. */
  lines() {
    return this.page.locator('.cm-line').allTextContents();
  }

  openFile(name, contents) {
    return this.page.setInputFiles('#file', {
      name,
      mimeType: 'application/octet-stream',
      buffer: Buffer.from(contents),
    });
  }

  clickLineNumber(line) {
    return this.page.locator('.cm-lineNumbers').getByText(String(line), { exact: true }).last().click();
  }

  press(button) {
    return this.page.getByRole('button', { name: button, exact: true }).click();
  }

  tab(name) {
    return this.page.getByRole('tab', { name }).click();
  }

  register(name, value) {
    return this.shows(`.register[name="${name}"] .value`, value);
  }

  async instructions() {
    return Number((await this.page.textContent('#count')).replace(/\D/g, ''));
  }
}

// A hot MIPS loop in the playground, under its debugger and with its views live, beside the library in Node.

import { createMachine } from '../../dist/lib/index.js';
import { findChromium, launchChromium } from '../../test/support/chromium.js';
import { PlaygroundPage, startPlayground } from '../../test/support/playground-page.js';

const TURNS = 600_000_000;

/** A generator that adds its numbers into a table. */
const SOURCE = `
        .data
table:  .space  32768
        .text
main:   la      $t0, table
        li      $s0, ${TURNS}
        li      $a0, 1
loop:   sll     $t1, $a0, 13
        xor     $a0, $a0, $t1
        srl     $t1, $a0, 17
        xor     $a0, $a0, $t1
        andi    $t2, $a0, 0x7ffc
        addu    $t2, $t2, $t0
        lw      $t3, ($t2)
        addu    $a0, $a0, $t3
        sw      $a0, ($t2)
        addu    $a0, $a0, $s0
        addiu   $s0, $s0, -1
        bnez    $s0, loop
        li      $v0, 1
        syscall
        jr      $ra`;

/** Both translate anew in each run, with a translator that is already loaded. */
const warmed = (run) => Object.assign(run, { prepare: run });

async function inNode() {
  const machine = await createMachine({ source: SOURCE, cache: false });
  const { instructions } = await machine.run();
  machine.dispose();
  return `${machine.stdout} after ${instructions}`;
}

/** From the press of Run until the result is on the page. */
async function inPage(playground) {
  await playground.press('Run');
  await playground.status('Running');
  // Playwright's own wait looks only twice a second.
  await playground.page.$eval('#status', async (status) => {
    while (status.textContent === 'Running') await new Promise((resume) => setTimeout(resume, 10));
  });
  return `${(await playground.output(/\d/)).trim()} after ${await playground.instructions()}`;
}

export async function* tables() {
  if (!findChromium())
    return console.log('Leaving out the playground: it needs chromium, on the path or in CHROMIUM.\n');
  const [server, browser] = await Promise.all([startPlayground(), launchChromium()]);
  try {
    const playground = await PlaygroundPage.open(browser, server.url);
    await playground.write(SOURCE);
    const contenders = { node: warmed(inNode), playground: warmed(() => inPage(playground)) };
    const title = `The playground in Chromium ${browser.version().split('.')[0]}`;
    yield { title, baseline: 'node', workloads: [{ name: 'a hot MIPS loop', contenders }] };
  } finally {
    await browser.close();
    server.stop();
  }
}

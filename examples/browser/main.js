// Runs MIPS source in a page. In a clone:  npx vite examples/browser

import { HotblockError, createMachine } from 'hotblock/mips';

const [source, run, stop, output, status] = ['source', 'run', 'stop', 'output', 'status'].map((id) =>
  document.getElementById(id),
);

async function execute(signal) {
  const machine = await createMachine({ source: source.value, limits: { outputBytes: 1 << 20 } });
  try {
    const { error } = await machine.run({ signal });
    const { instructions, translatedInstructions } = machine.statistics;
    const share = Math.round((100 * translatedInstructions) / instructions);
    return error?.message ?? `Exited after ${instructions} instructions, ${share}% of them translated`;
  } finally {
    output.textContent = machine.stdout;
    machine.dispose();
  }
}

run.onclick = async () => {
  const controller = new AbortController();
  stop.onclick = () => controller.abort();
  [run.disabled, stop.disabled] = [true, false];
  [output.textContent, status.textContent] = ['', 'Running'];
  try {
    status.textContent = await execute(controller.signal);
  } catch (error) {
    if (!controller.signal.aborted && !(error instanceof HotblockError)) throw error;
    status.textContent = controller.signal.aborted ? 'Stopped' : error.message;
  } finally {
    [run.disabled, stop.disabled] = [false, true];
  }
};

// The command line's changes to V8's flags. V8 refuses cached code that was made under other flags, so none is for good.

import { createRequire } from 'node:module';
import { isOn } from '../passes.js';

/** How much bytecode a function runs before Node 20 optimises it. Later versions have other flags. */
const USUAL_BUDGET = '--interrupt-budget=67584';
const PATIENT_BUDGET = '--interrupt-budget=1000000';

let isPatient = false;

function setFlag(flag: string): void {
  (createRequire(process.execPath)('node:v8') as typeof import('node:v8')).setFlagsFromString(flag);
}

export function withFlag<Result>(flag: string, afterwards: string, work: () => Result): Result {
  setFlag(flag);
  try {
    return work();
  } finally {
    setFlag(afterwards);
  }
}

/** Optimising the translator's own JavaScript costs more than it saves, just when the regions are waiting for a core. */
export function optimiseJavaScriptLater(): void {
  isPatient = process.versions.v8.startsWith('11.3.') && isOn('patient-optimiser');
  if (isPatient) setFlag(PATIENT_BUDGET);
}

export function withUsualFlags<Result>(work: () => Result): Result {
  return isPatient ? withFlag(USUAL_BUDGET, PATIENT_BUDGET, work) : work();
}

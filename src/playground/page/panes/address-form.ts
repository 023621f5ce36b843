import { byId } from '../dom.js';
import { attempt } from '../notice.js';
import type { Session } from '../session.js';

export const ADDRESS_SPACE = 2 ** 32;

/** Calls `visit` with the address that the expression in the form's field stands for. */
export function onAddress(formId: string, session: Session, visit: (address: number) => void): void {
  const form = byId(formId);
  const evaluate = async (expression: string): Promise<void> => {
    const value = await session.worker.call('evaluateAddress', expression);
    if (value === undefined) return;
    if (value >= ADDRESS_SPACE) throw new Error(`${expression} is ${value}, which is no address of 32 bits`);
    visit(value);
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    attempt(evaluate(form.querySelector('input')!.value));
  };
}

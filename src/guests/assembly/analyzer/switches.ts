import type { AssemblyOptions } from '../options.js';
import { FINDINGS, type Severity } from './messages.js';

const OPTION_OF = { error: 'disabledErrors', warning: 'disabledWarnings', suggestion: 'disabledSuggestions' } as const;

const HIGHEST_CODE = Math.max(...Object.values(FINDINGS).map(({ code }) => code));

type Overrides = Record<Severity, readonly (boolean | undefined)[]>;

/** Which messages are enabled. It never changes, so a check that waits for the labels can keep the one of its line. */
export class Switches {
  constructor(
    private readonly options: AssemblyOptions,
    /** By code, what %ANALYZER has set. */
    private readonly overrides: Overrides = { error: [], warning: [], suggestion: [] },
  ) {}

  isEnabled(severity: Severity, code: number): boolean {
    const disabled = this.options[OPTION_OF[severity]];
    return this.overrides[severity][code] ?? !(disabled === 'all' || disabled.includes(code));
  }

  /** Undefined goes back to what the options say. */
  with(severity: Severity, code: number, isEnabled: boolean | undefined): Switches {
    if (code > HIGHEST_CODE) return this;
    const codes = [...this.overrides[severity]];
    codes[code] = isEnabled;
    return new Switches(this.options, { ...this.overrides, [severity]: codes });
  }
}

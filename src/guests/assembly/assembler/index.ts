import { sourceLine } from '../../../asm/origin.js';
import type { AssembledProgram, SourceFile, SourceLine } from '../../../asm/program.js';
import type { BuildContext } from '../../../machine/guest.js';
import { formatMessages, type Message } from '../analyzer/messages.js';
import type { Executable } from '../formats/aap.js';
import type { AssemblyOptions } from '../options.js';
import { Assembly } from './assembly.js';
import type { ResolvedImport } from './imports.js';
import { statementAt, type KeptStatement } from './kept-statement.js';

export interface AssembledSource extends AssembledProgram {
  executable: Executable;
  statements: KeptStatement[];
  /** With all 64 bits, which `symbols` cannot hold. */
  labels: [name: string, address: bigint][];
  imports: ResolvedImport[];
  /** All that the analyzer found. */
  messages: Message[];
}

/** Throws AssemblyError. */
export function assemble(file: SourceFile, options: AssemblyOptions, context: BuildContext): AssembledSource {
  const assembly = new Assembly(file, options, context);
  assembly.run();
  const { output, labels, statements, imports, analyzer } = assembly;
  const { bytes, features } = output;
  const entry = labels.entry && !options.v1Format ? labels.valueOf(labels.entry) : 0n;
  const { messages } = analyzer;
  return {
    executable: { bytes, entry, features, v1CallStack: options.v1CallStack || options.v1Format },
    segments: bytes.length > 0 ? [{ section: 'program', address: 0, bytes }] : [],
    symbols: Array.from(labels.all.values(), (label) => ({
      name: label.name,
      address: Number(labels.valueOf(label)),
      global: true,
      file: label.origin.file.name,
    })),
    warnings: [...analyzer.states, ...formatMessages(messages.filter(({ severity }) => severity !== 'suggestion'))],
    suggestions: () => formatMessages(messages.filter(({ severity }) => severity === 'suggestion')),
    lineAt: (address) => lineOf(statementAt(statements, address)),
    statements,
    labels: Array.from(labels.all.values(), (label) => [label.name, labels.valueOf(label)]),
    imports: imports.resolved,
    messages,
  };
}

function lineOf(statement?: KeptStatement): SourceLine | undefined {
  return statement && { ...sourceLine(statement.origin), caller: statement.origin.caller };
}

// Keeps what V8's optimising compiler has made of a module, as a browser does, so that another run starts at full speed.
// Node has no interface to that, so this uses functions that V8 has for its own tests, and which end the process if they
// are misused. Only the command line does so, and only with the versions of V8 that it has been tried on.

import { readFileSync, statSync } from 'node:fs';
import { Script } from 'node:vm';
import { builtFile } from '../assets.js';
import { isOn } from '../passes.js';
import { attempt } from './attempt.js';
import { withFlag, withUsualFlags } from './v8-flags.js';

/** Those of Node 20, 22 and 24. Node 26's no longer has the functions. */
const TRIED_VERSIONS = /^(11\.3|12\.4|13\.6)\..*-node\./;

interface Intrinsics {
  /** Some function of the module must have been optimised. */
  serialize(module: WebAssembly.Module): ArrayBuffer;
  /** Undefined if the code is for other flags of V8's, or other features of the processor. */
  deserialize(code: ArrayBuffer, bytes: Uint8Array): WebAssembly.Module | undefined;
  isOptimised(exported: unknown): boolean;
}

type CallIntrinsic = (name?: keyof Intrinsics, ...args: unknown[]) => unknown;

/** The brackets have V8 compile the function at once, while it accepts the syntax. */
const INTRINSICS = `(function (name, a, b) {
  if (name === 'serialize') return %SerializeWasmModule(a);
  if (name === 'deserialize') return %DeserializeWasmModule(a, b);
  if (name === 'isOptimised') return %IsTurboFanFunction(a);
})`;

let runtime: string | undefined;
let callIntrinsic: CallIntrinsic | undefined;

/** For this thread. */
export function allowMachineCode(): void {
  const { versions, version, platform, arch, execPath, execArgv, env } = process;
  // V8 does not record whether its code leaves bounds checks to the trap handler.
  const mayCheckBounds = /trap.handler/.test(`${execArgv} ${env.NODE_OPTIONS}`);
  const isTried = TRIED_VERSIONS.test(versions.v8) && !versions.bun && !versions.deno;
  if (!isTried || mayCheckBounds || !isOn('machine-code')) return;
  // Nor does it record the system, or how Node was configured, which shows in its size.
  attempt(() => (runtime = `${version}-${platform}-${arch}-${statSync(execPath).size}`));
}

/** Names the builds of Node that can run this one's machine code. Undefined if none is used. */
export function machineCodeRuntime(): string | undefined {
  return runtime;
}

/** What the package's build has kept under a name, if it ran on this Node. */
export function builtMachineCode(name: string): Uint8Array | undefined {
  return runtime ? attempt(() => readFileSync(builtFile(`machine-code/${runtime}/${name}`))) : undefined;
}

/** `code` must have come from a module of the same bytes, on this runtime. Undefined if V8 has no use for it. */
export function moduleFromMachineCode(bytes: Uint8Array, code: Uint8Array | undefined): WebAssembly.Module | undefined {
  if (!code || !runtime) return undefined;
  const { buffer } = code.length === code.buffer.byteLength ? code : new Uint8Array(code);
  return attempt(() => withUsualFlags(() => call('deserialize', buffer as ArrayBuffer, bytes)));
}

/** Every export must be a function of the instance's own. */
export function countOptimised(exports: WebAssembly.Exports): number {
  return runtime ? Object.values(exports).filter((exported) => call('isOptimised', exported)).length : 0;
}

/** Some function of the module must have been optimised. */
export function machineCodeOf(module: WebAssembly.Module): Uint8Array {
  return new Uint8Array(withUsualFlags(() => call('serialize', module)));
}

export function compileIntrinsics(): Script {
  return withTheirSyntax(() => new Script(INTRINSICS));
}

function withTheirSyntax<Result>(work: () => Result): Result {
  return withFlag('--allow-natives-syntax', '--no-allow-natives-syntax', work);
}

function loadIntrinsics(): CallIntrinsic {
  // Their bytecode spares a short run the 4 ms that node:v8 takes to load.
  const script = attempt(() => new Script(INTRINSICS, { cachedData: builtMachineCode('intrinsics') }));
  return (script ?? compileIntrinsics()).runInThisContext();
}

function call<Name extends keyof Intrinsics>(
  name: Name,
  ...args: Parameters<Intrinsics[Name]>
): ReturnType<Intrinsics[Name]> {
  callIntrinsic ??= loadIntrinsics();
  try {
    callIntrinsic();
  } catch {
    // The garbage collector has dropped its bytecode, so V8 must parse it again.
    withTheirSyntax(callIntrinsic);
  }
  return callIntrinsic(name, ...args) as ReturnType<Intrinsics[Name]>;
}

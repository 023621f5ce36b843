import { ENGINES, type Engine } from '../../../jit/engines.js';
import type { OptionView, Settings } from '../../protocol.js';
import { byId, element, span } from '../dom.js';
import { attempt } from '../notice.js';
import type { WorkerClient } from '../worker-client.js';
import { CATALOGUE } from './catalogue.js';
import { isExample } from './program.js';
import type { Workspace } from './workspace.js';

type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const splitWords = (text: string): string[] =>
  Array.from(text.matchAll(/"([^"]*)"|\S+/g), ([word, quoted]) => quoted ?? word);
const joinWords = (words: string[] = []): string =>
  words.map((word) => (/^\S+$/.test(word) ? word : `"${word}"`)).join(' ');

/** `onApply` is called once the current program has its new settings. */
export function setUpSettings(workspace: Workspace, worker: WorkerClient, onApply: () => void): void {
  const dialog = byId<HTMLDialogElement>('settings-dialog');
  byId('settings-cancel').onclick = () => dialog.close();
  byId('delete').onclick = () => {
    dialog.close();
    workspace.removeCurrent();
  };
  const show = (specs: OptionView[]): void => {
    const apply = buildForm(workspace, specs);
    byId('settings-form').onsubmit = (event) => {
      event.preventDefault();
      dialog.close();
      apply();
      onApply();
    };
    byId('delete').hidden = isExample(workspace.current);
    dialog.showModal();
  };
  byId('settings').onclick = () => attempt(worker.call('options', workspace.current.guest).then(show));
}

/** Returns what takes the form's values. */
function buildForm(workspace: Workspace, specs: OptionView[]): () => void {
  const { current, shelf } = workspace;
  const { settings } = current;
  const fields = byId('settings-fields');
  fields.replaceChildren();
  const add = <Kind extends Field>(label: string, field: Kind, help: string): Kind => {
    fields.append(element('label', '', span('name', label), field, span('help', help)));
    return field;
  };
  const input = (value: string, more: Partial<HTMLInputElement> = {}): HTMLInputElement =>
    element('input', { value, spellcheck: false, ...more });
  const choice = (values: readonly string[], value = values[0]): HTMLSelectElement =>
    element('select', { value }, ...values.map((each) => new Option(each)));

  const name = add('Name', input(current.name, { required: true }), 'by which your other programs include it');
  name.oninput = () => {
    const isTaken = shelf.of(current.guest).some((other) => other.id !== current.id && other.name === name.value);
    const isPlain = /^[^/\0]{1,200}$/.test(name.value) && !/^\.\.?$/.test(name.value);
    name.setCustomValidity(isTaken ? 'Another program has this name.' : isPlain ? '' : 'Give the name of a file.');
  };
  const machines = Object.entries(CATALOGUE).map(([id, { title }]) => new Option(title, id));
  const guest = add('Machine', element('select', { value: current.guest }, ...machines), 'which the program is for');
  const typed = element('textarea', { value: settings.input ?? '', spellcheck: false });
  add('Input', typed, 'typed for you at the start of every run');
  const args = add('Arguments', input(joinWords(settings.args)), 'put quotes around one that has spaces');
  const linkWith = add('Link with', input(joinWords(settings.linkWith)), 'names of your other programs');
  const limitField = input(String(settings.instructionLimit ?? ''), { type: 'number', min: '0', max: '1e15' });
  const limit = add('Instruction limit', limitField, "in place of the machine's own, if it has one");
  const engine = add('Engine', choice(ENGINES, settings.engine), 'auto translates what is hot, and jit all code');
  const options = specs.map((spec) => {
    const value = settings.options?.[spec.name];
    const tag = spec.takesFile ? 'textarea' : 'input';
    const field = spec.values
      ? choice(spec.values, value)
      : element(tag, { value: value ?? '', placeholder: spec.takesFile ? '' : spec.form, spellcheck: false });
    return { spec, field: add(spec.name, field, spec.description) };
  });

  return () => {
    const given = options.filter(({ spec, field }) => field.value !== (spec.values?.[0] ?? ''));
    const changed: Settings = {
      options: Object.fromEntries(given.map(({ spec, field }) => [spec.name, field.value])),
      args: splitWords(args.value),
      input: typed.value.replace(/[^\n]$/, '$&\n'),
      linkWith: splitWords(linkWith.value),
      instructionLimit: limit.value === '' ? undefined : limit.valueAsNumber,
      engine: engine.value as Engine,
    };
    workspace.change({ name: name.value, settings: changed });
    if (guest.value !== current.guest) workspace.moveCurrent(guest.value);
  };
}

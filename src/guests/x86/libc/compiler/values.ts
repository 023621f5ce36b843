import { type Frame, type Place, placeText } from './frame.js';
import { passArguments, type Type } from './types.js';

/** A parsed expression, which emits its code when it is asked to. */
export interface Value {
  type: Type;
  constant?: number;
  /** A number or an address that the assembler knows. */
  immediate?: string;
  /** Of a variable, or a field of one. */
  place?: Place;
  /** A simple value can be loaded or located with any one register. Others need the accumulator, and change the rest. */
  simple?: boolean;
  load(register: string): void;
  locate?(register: string): Place;
  /** A shorter way than loading and testing. */
  jumpIf?(truth: boolean, label: string): void;
  /** A shorter way when the result is not used. */
  perform?(): void;
}

export const isFloat = ({ type }: { type: Type }): boolean => type.kind === 'float';

/** Variables, conversions, assignments and calls. */
export class Values {
  readonly long: Type;
  readonly extended: Type;

  constructor(
    readonly frame: Frame,
    types: Map<string, Type>,
  ) {
    this.long = types.get('long')!;
    this.extended = types.get('extended')!;
  }

  pointerTo(target: Type): Type {
    return { kind: 'pointer', size: this.frame.word, target };
  }

  number(constant: number, type = this.long): Value {
    return { ...this.immediate(String(constant), type), constant };
  }

  variable(type: Type, place: Place): Value {
    return this.stored(type, true, () => place, place);
  }

  dereference(pointer: Value, type = pointer.type.target!, offset = 0): Value {
    return this.stored(type, pointer.simple, (register) => {
      pointer.load(register);
      return { base: register, offset };
    });
  }

  member(struct: Value, type: Type, offset: number): Value {
    const moved = (place: Place): Place => ({ ...place, offset: place.offset + offset });
    if (struct.place) return this.variable(type, moved(struct.place));
    return this.stored(type, struct.simple, (register) => moved(struct.locate!(register)));
  }

  addressOf(value: Value): Value {
    const type = this.pointerTo(value.type);
    if (value.place?.symbol !== undefined) return this.immediate(placeText(value.place), type);
    const load = (register: string): void => this.frame.emit(`lea ${placeText(value.locate!(register))},${register}`);
    return { type, simple: value.simple, load };
  }

  /** Emits the value's code now, and gives the temporary that holds it. */
  spill(value: Value): Value {
    const type = isFloat(value) ? this.extended : this.long;
    value.load(this.frame.ax);
    const place = this.frame.allocate(type.size);
    this.frame.store(type, this.frame.ax, place);
    return this.variable(type, place);
  }

  /** Between integers and floats. Neither is narrowed until it is stored or cast. */
  convert(value: Value, type: Type): Value {
    const { frame } = this;
    if (isFloat(value) === (type.kind === 'float')) return value;
    const suffix = frame.word === 8 ? 'll' : 'l';
    if (!isFloat(value))
      return { type, load: () => frame.emit(`fild${suffix} ${placeText(this.spill(value).place!)}`) };
    const load = (register: string): void => {
      value.load(register);
      const place = placeText(frame.allocate(frame.word));
      frame.emit(`fisttp${suffix} ${place}`);
      frame.load(this.long, place, register);
    };
    return { type: this.long, load };
  }

  cast(original: Value, type: Type): Value {
    const { frame } = this;
    const value = this.convert(original, type);
    if (type.kind !== 'float' && type.size === frame.word) {
      return { type, constant: value.constant, immediate: value.immediate, simple: value.simple, load: value.load };
    }
    const load = (register: string): void => {
      value.load(register);
      if (type.kind !== 'float') return frame.load(type, frame.part(register, type.size), register);
      const place = frame.allocate(type.size);
      frame.store(type, register, place);
      frame.load(type, placeText(place), register);
    };
    return { type, load };
  }

  assign(target: Value, original: Value): Value {
    const { frame } = this;
    const { type } = target;
    const value = this.convert(original, type);
    const perform = (): void => {
      if (target.simple) {
        value.load(frame.ax);
        return frame.store(type, frame.ax, target.locate!(frame.cx));
      }
      const ready = value.simple ? value : this.spill(value);
      const place = target.locate!(frame.ax);
      ready.load(frame.cx);
      frame.store(type, frame.cx, place);
    };
    const load = (register: string): void => {
      perform();
      target.load(register);
    };
    return { type, load, perform };
  }

  call(callee: Value, given: Value[]): Value {
    const { frame } = this;
    const { parameters, target: type } = callee.type.target!;
    const values = given.map((value, i) => (i < parameters!.length ? this.convert(value, parameters![i].type) : value));
    const types = values.map((value, i) => (isFloat(value) ? parameters![i].type : this.long));
    const { passings, stackBytes } = passArguments(types, frame.word);
    const perform = (): void => {
      frame.reserveArguments(stackBytes);
      const ready = values.map((value) => (value.simple ? value : this.spill(value)));
      passings.forEach((passing, i) => {
        ready[i].load(passing.register ?? frame.ax);
        if (passing.register === undefined) frame.store(types[i], frame.ax, { base: frame.sp, offset: passing.offset });
      });
      if (callee.immediate === undefined) callee.load(frame.ax);
      frame.emit(`call ${callee.immediate ?? `*${frame.ax}`}`);
    };
    const result: Value = { type: type!, load: perform };
    // The convention leaves the rest of the register undefined.
    return type!.kind === 'integer' ? { ...this.cast(result, type!), perform } : result;
  }

  jumpIf(value: Value, truth: boolean, label: string): void {
    const { frame } = this;
    if (value.jumpIf) return value.jumpIf(truth, label);
    if (value.constant !== undefined) {
      if ((value.constant !== 0) === truth) frame.emit(`jmp ${label}`);
      return;
    }
    value.load(frame.ax);
    frame.emit(`test ${frame.ax},${frame.ax}`);
    frame.emit(`${truth ? 'jne' : 'je'} ${label}`);
  }

  perform(value: Value): void {
    if (value.perform) value.perform();
    else value.load(this.frame.ax);
  }

  private immediate(immediate: string, type: Type): Value {
    return { type, immediate, simple: true, load: (register) => this.frame.emit(`mov $${immediate},${register}`) };
  }

  /** Arrays and functions stand for their addresses. */
  private stored(type: Type, simple: boolean | undefined, locate: (register: string) => Place, place?: Place): Value {
    const load = (register: string): void => this.frame.load(type, placeText(locate(register)), register);
    const value = { type, simple, locate, place, load };
    if (type.kind === 'function') return this.addressOf(value);
    return type.kind === 'array' ? this.addressOf({ ...value, type: type.target! }) : value;
  }
}

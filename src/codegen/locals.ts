import { join, js, name, type Code } from './code.js';

/** The scratch variables of one JavaScript function. */
export class Locals {
  private readonly names: Code[] = [];

  add(hint = 'temp'): Code {
    const local = name(hint);
    this.names.push(local);
    return local;
  }

  /** Goes at the top of the function, once its body has been generated. */
  declaration(): Code {
    return this.names.length > 0 ? js`let ${join(this.names)};` : js``;
  }
}

import { Constant, Fragment, Name, type Code, type Splice } from './code.js';

/** Arguments go on the stack. */
const MOST_PARAMETERS = 2000;

class Renderer {
  text = '';
  readonly constants = new Map<unknown, number>();
  private readonly names = new Map<Name, number>();

  write(part: Splice): void {
    if (part instanceof Fragment) {
      const { texts, splices } = part;
      for (let i = 0; i < splices.length; i++) {
        this.text += texts[i];
        this.write(splices[i]);
      }
      this.text += texts[splices.length];
    } else if (part instanceof Name) this.text += `v${numberIn(this.names, part)}`;
    else if (part instanceof Constant) this.text += `k${numberIn(this.constants, part.value)}`;
    else if (typeof part === 'function') this.text += `k${numberIn(this.constants, part)}`;
    else if (typeof part === 'number') this.text += numberLiteral(part);
    else if (part) for (const item of part) this.write(item);
  }
}

function numberIn<Key>(table: Map<Key, number>, key: Key): number {
  let number = table.get(key);
  if (number === undefined) table.set(key, (number = table.size));
  return number;
}

function numberLiteral(value: number): string {
  if (Object.is(value, -0)) return '(-0)';
  return value < 0 ? `(${value})` : `${value}`;
}

/** The value of a JavaScript expression, usually a function. The caller vouches for its type. */
export function compile<T>(expression: Code): T {
  const renderer = new Renderer();
  renderer.write(expression);
  // Parameters that are never assigned are constants to V8's optimiser, which then inlines the functions among them.
  const parameters = Array.from(renderer.constants.values(), (number) => `k${number}`);
  const constants = [...renderer.constants.keys()];
  const body = `return (${renderer.text});`;
  if (constants.length <= MOST_PARAMETERS)
    return new Function(parameters.join(), `"use strict"; ${body}`)(...constants) as T;
  return new Function('constants', `"use strict"; const [${parameters.join()}] = constants; ${body}`)(constants) as T;
}

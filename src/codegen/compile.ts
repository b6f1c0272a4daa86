import { Constant, Fragment, Name, type Code, type Splice } from './code.js';

/** Arguments go on the stack. */
const MOST_PARAMETERS = 2000;

let lastRendering = 0;

class Renderer {
  text = '';
  readonly constants = new Map<unknown, string>();
  private readonly rendering = ++lastRendering;
  private nameCount = 0;

  write(part: Splice): void {
    if (part instanceof Fragment) {
      const { texts, splices } = part;
      for (let i = 0; i < splices.length; i++) {
        this.text += texts[i];
        this.write(splices[i]);
      }
      this.text += texts[splices.length];
    } else if (part instanceof Name)
      this.text += part.rendering === this.rendering ? part.text : this.spell(part);
    else if (part instanceof Constant) this.text += this.constantName(part.value);
    else if (typeof part === 'function') this.text += this.constantName(part);
    else if (typeof part === 'number') this.text += numberLiteral(part);
    else if (part) for (let i = 0; i < part.length; i++) this.write(part[i]);
  }

  private spell(name: Name): string {
    name.rendering = this.rendering;
    name.text = `v${this.nameCount++}`;
    return name.text;
  }

  private constantName(value: unknown): string {
    const known = this.constants.get(value);
    if (known !== undefined) return known;
    const name = `k${this.constants.size}`;
    this.constants.set(value, name);
    return name;
  }
}

function numberLiteral(value: number): string {
  if (Object.is(value, -0)) return '(-0)';
  return value < 0 ? `(${value})` : `${value}`;
}

/**
 * The value of a JavaScript expression, usually a function. The caller vouches for its type. V8
 * compiles a `function` in parentheses at once, where it reads an arrow twice, so code that is sure
 * to run is written as the former.
 */
export function compile<T>(expression: Code): T {
  const renderer = new Renderer();
  renderer.write(expression);
  // Parameters that are never assigned are constants to V8's optimiser, which then inlines the
  // functions among them.
  const parameters = [...renderer.constants.values()];
  const constants = [...renderer.constants.keys()];
  const body = `return (${renderer.text});`;
  if (constants.length <= MOST_PARAMETERS)
    return new Function(parameters.join(), `"use strict"; ${body}`)(...constants) as T;
  return new Function(
    'constants',
    `"use strict"; const [${parameters.join()}] = constants; ${body}`,
  )(constants) as T;
}

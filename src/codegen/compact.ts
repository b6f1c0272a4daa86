import {
  Constant,
  Fragment,
  Name,
  numberLiteral,
  Remark,
  type Rendered,
  type Splice,
} from './code.js';

let lastRendering = 0;

/**
 * Numbers its variables and leaves out remarks. Statements of one shape over different tables then
 * come out as the same text, which V8 compiles only once.
 */
export class CompactRenderer implements Rendered {
  text = '';
  readonly constants = new Map<unknown, string>();
  private readonly rendering = ++lastRendering;
  private nameCount = 0;

  write(part: Splice): this {
    if (part instanceof Fragment) {
      const { texts, splices } = part;
      for (let i = 0; i < splices.length; i++) {
        this.text += texts[i];
        this.write(splices[i]);
      }
      this.text += texts[splices.length];
    } else if (part instanceof Name) {
      this.text += part.rendering === this.rendering ? part.text : this.spell(part);
    } else if (part instanceof Constant) this.text += this.constantName(part.value);
    else if (typeof part === 'function') this.text += this.constantName(part);
    else if (typeof part === 'number') this.text += numberLiteral(part);
    else if (part && !(part instanceof Remark)) {
      for (let i = 0; i < part.length; i++) this.write(part[i]);
    }
    return this;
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

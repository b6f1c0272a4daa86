/** The code point that starts at an offset, which must be within the text. */
export function pointAt(text: string, offset: number): number {
  const unit = text.charCodeAt(offset);
  return unit < 0xd800 ? unit : text.codePointAt(offset)!;
}

/** The code point that ends at an offset, which must be past the start. */
export function pointBefore(text: string, offset: number): number {
  const unit = text.charCodeAt(offset - 1);
  return (unit & 0xfc00) === 0xdc00 ? text.codePointAt(offset - 2)! : unit;
}

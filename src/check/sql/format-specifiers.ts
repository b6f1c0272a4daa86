export interface Specifier {
  readonly start: number;
  readonly end: number;
  /** The last character, which is `%` for `%%`. */
  readonly conversion: string;
  /** From 0. */
  readonly argument: number;
}

const SPECIFIER = /%(?:(\d+)\$)?-*(?:(\*)(?:(\d+)\$)?|\d*)([^]?)/g;

/** Those of a template for `format()`. `first` is the argument that one with no position takes. */
export function specifiersOf(template: string, first = 0): Specifier[] {
  let next = first;
  return Array.from(
    template.matchAll(SPECIFIER),
    ({ 0: { length }, 1: position, 2: star, 3: widthPosition, 4: conversion, index }) => {
      if (star) next = widthPosition ? Number(widthPosition) : next + 1;
      if (position) next = Number(position) - 1;
      return {
        start: index,
        end: index + length,
        conversion,
        argument: conversion === '%' ? -1 : next++,
      };
    },
  );
}

export interface Specifier {
  readonly start: number;
  readonly end: number;
  /** The last character, which is `%` for `%%`. */
  readonly conversion: string;
  /** The index, from 0, of the argument after the template that it takes; -1 for `%%`. */
  readonly argument: number;
}

const SPECIFIER = /%(?:(\d+)\$)?-*(?:(\*)(?:(\d+)\$)?|\d*)([^]?)/g;

/** The specifiers of a `format()` template. Those with no position count on from `first`. */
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

import type { ExtensionDeclaration } from '../../builtins/declare.js';

const EXTENSION: ExtensionDeclaration = {
  version: '1.8',
  comment: 'support for indexing common datatypes in GiST',
  indexSupport: { indexesScalarsWith: 'gist' },
};

export function load(): ExtensionDeclaration {
  return EXTENSION;
}

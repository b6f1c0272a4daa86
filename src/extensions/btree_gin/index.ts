import type { ExtensionDeclaration } from '../../builtins/declare.js';

const EXTENSION: ExtensionDeclaration = {
  version: '1.3',
  comment: 'support for indexing common datatypes in GIN',
  indexSupport: { indexesScalarsWith: 'gin' },
};

export function load(): ExtensionDeclaration {
  return EXTENSION;
}

import js from '@eslint/js';
import typescript from 'typescript-eslint';

/** A folder of src/ may import only from those before it. */
const LAYERS = [
  'errors',
  'syntax',
  'codegen',
  'types',
  'tree',
  'catalog',
  'storage',
  'deparse',
  'builtins',
  'introspection',
  'extensions',
  'analyze',
  'plan',
  'execute',
  'commands',
  'languages',
  'session',
  'protocol',
  'scripts',
  'dump',
  'check',
  'testing',
  'library',
  'cli',
];
const LAST_PORTABLE_LAYER = LAYERS.indexOf('session');

function layerRules(layer, position) {
  const above = LAYERS.slice(position + 1);
  const portable = position <= LAST_PORTABLE_LAYER;
  const patterns = [
    above.length > 0 && {
      regex: `^(\\.\\./)+(${above.join('|')})/`,
      message: `${layer} sits below that folder.`,
    },
    portable && { regex: '^node:', message: 'The core also runs in browsers.' },
    layer !== 'syntax' && { regex: '^libpg-query', message: 'Parse through src/syntax.' },
  ];
  return {
    files: [`src/${layer}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns: patterns.filter(Boolean) }],
      'no-restricted-globals': [
        'error',
        ...(portable ? ['setTimeout', 'setInterval', 'setImmediate', 'process', 'Buffer'] : []),
      ],
      'no-new-func': layer === 'codegen' ? 'off' : 'error',
    },
  };
}

/** The part of "one step a statement" that a linter can see. */
const ONE_STEP_RULES = {
  'no-nested-ternary': 'error',
  'no-sequences': ['error', { allowInParentheses: false }],
  'no-multi-assign': 'error',
  'no-void': ['error', { allowAsStatement: true }],
  'no-restricted-syntax': [
    'error',
    {
      selector: ':not(ExpressionStatement, ForStatement) > AssignmentExpression[operator!="??="]',
      message: 'Assign in a statement of its own.',
    },
    {
      selector: 'BinaryExpression > CallExpression[callee.property.name=/^(push|unshift)$/]',
      message: 'Change the list in a statement of its own.',
    },
  ],
};

export default typescript.config(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: {
      globals: {
        process: 'readonly',
        console: 'readonly',
        URL: 'readonly',
        performance: 'readonly',
        Buffer: 'readonly',
      },
    },
  },
  {
    files: ['src/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': [
        'error',
        { allowExpressions: true, allowHigherOrderFunctions: true },
      ],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  { rules: ONE_STEP_RULES },
  ...LAYERS.map(layerRules),
);

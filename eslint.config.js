import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default typescript.config(
  { ignores: ['dist', 'build'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['examples/browser/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/**/*.ts', 'assembly/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  // AssemblyScript has real 64-bit literals.
  { files: ['assembly/**/*.ts', 'test/**/assembly/*.ts'], rules: { 'no-loss-of-precision': 'off' } },
);

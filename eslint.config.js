import js from '@eslint/js'
import reactHooks from 'eslint-plugin-react-hooks'
import { defineConfig, globalIgnores } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

const SOURCE = ['{admin,bin,jobs,scripts,src}/**/*.{ts,tsx}']

/** Imports point one way: bin → admin → jobs → src. Only src/app knows a model by name. */
function neverImports(files, folders) {
  const pattern = `^(\\.\\.?\\x2f)+(${folders.join('|').replaceAll('/', '\\x2f')})\\x2f`
  const message = `This layer may not import from ${folders.join(', ')}.`
  const selector = `:matches(ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration)[source.value=/${pattern}/]`
  return { files, rules: { 'no-restricted-syntax': ['error', { selector, message }] } }
}

/** The shipped application reaches the engine as a user's does. `depth` counts folders below src. */
function onlyPublicApi(depth) {
  const regex = `^(\\.\\./){${depth}}(?!index\\.js$)`
  const message = 'The application uses the public API only: import from src/index.ts.'
  return {
    files: [`src/app/${'*/'.repeat(depth - 1)}*.{ts,tsx}`],
    ignores: ['**/*.d.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
  }
}

export default defineConfig(
  globalIgnores(['dist', 'prisma/generated', '.duebook']),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: {
      eqeqeq: ['error', 'smart'],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: SOURCE,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      'max-lines': ['error', 250],
    },
  },
  {
    files: ['admin/**/*.{ts,tsx}'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  neverImports(['admin/**'], ['bin', 'src/app']),
  neverImports(['jobs/**'], ['bin', 'admin']),
  neverImports(['src/**'], ['bin', 'admin', 'jobs', 'app']),
  neverImports(['src/app/**'], ['bin', 'admin', 'jobs']),
  ...[1, 2, 3, 4].map(onlyPublicApi),
)

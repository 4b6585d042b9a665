import { expect, test } from 'vitest';
import { throughCmd } from '../src/import/through-cmd.js';

test.each([
  ['blue;kettle#42', []],
  ['blue kettle', ['blue']],
  ['salt&pepper', ['salt']],
  ['a|b', ['a']],
  ['a>b', ['a']],
  ['a^b^^c^&d', ['ab^c&d']],
  ['a^ b', ['a']],
  ['"blue & ^kettle" on', ['blue & ^kettle']],
  ['a^"b c&d', ['ab c']],
  ['x%os%y', ['xWindows_NTy']],
  ['50%off%', []],
  ['&all', []],
])('cmd.exe makes of %s: %j', (password, others) => {
  expect(throughCmd(password, { OS: 'Windows_NT' })).toEqual([password, ...others]);
});

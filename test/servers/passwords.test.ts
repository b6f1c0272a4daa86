import { expect, test } from 'vitest';
import { maskedDiagnostic, withoutPasswords } from '../../src/testing/compare/passwords.js';

test.each([
  ['postgres://me:s@cret@host/db', 'postgres://me:***@host/db'],
  ['("password=secret", "next")', '("password=***", "next")'],
  ['?sslpassword=secret&a=b', '?sslpassword=***&a=b'],
  ["host=h password='se cret' port=1", "host=h password='***' port=1"],
  ["'password=''se cret'' port=1'", "'password=''***'' port=1'"],
  ["CREATE ROLE r PASSWORD 'it''s\\' LOGIN", "CREATE ROLE r PASSWORD '***' LOGIN"],
  ["PASSWORD E'it\\'s' LOGIN", "PASSWORD E'***' LOGIN"],
  ['PASSWORD $p$secret$p$ LOGIN', 'PASSWORD $p$***$p$ LOGIN'],
])('%s is masked', (text, masked) => {
  expect(withoutPasswords(text)).toBe(masked);
});

test('a place still marks the same word', () => {
  const text = "CREATE ROLE r PASSWORD 'a long secret' LOGON";
  const column = text.indexOf('LOGON') + 1;
  const { place } = maskedDiagnostic({
    severity: 'error',
    code: '42601',
    message: '',
    place: { file: 'a.sql', line: 1, endLine: 1, column, endColumn: column + 5, text },
  });
  expect(place?.text?.slice(place.column - 1, place.endColumn - 1)).toBe('LOGON');
});

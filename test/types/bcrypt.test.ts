import { hashSync } from 'bcryptjs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bcrypt } from '../../src/extensions/pgcrypto/bcrypt.js';

test('bcrypt agrees with bcryptjs', () => {
  const password = fc.string({ unit: fc.constantFrom(...'aZ9 é€😀'), maxLength: 90, size: 'max' });
  const salt = fc.stringMatching(/^[./A-Za-z0-9]{22}$/);
  const property = fc.property(password, salt, (text, encoded) => {
    expect(`$2a$04$${bcrypt(text, 4, encoded)}`).toBe(hashSync(text, `$2a$04$${encoded}`));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

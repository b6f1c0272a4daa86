// The outcomes are those of PostgreSQL 18's psql with the same URLs and servers.
import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startPostgres, type Postgres } from '../../scripts/postgres.js';
import { destinationOf } from '../../src/testing/connecting/destination.js';
import { findServer } from '../../src/testing/connecting/hosts.js';

const NOBODY = 65534;
const ACCESS_RULES = `local all all trust
hostssl all tls_only 127.0.0.1/32 trust
hostnossl all plain_only 127.0.0.1/32 trust
host all scram 127.0.0.1/32 scram-sha-256
host all postgres 127.0.0.1/32 trust`;

describe.skipIf(process.platform === 'win32')('a URL', () => {
  let folder: string;
  let secure: Postgres;
  let plain: Postgres;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'pgplume-'));
    chmodSync(folder, 0o777);
    for (const name of ['server', 'other']) {
      const args = `req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1 -keyout ${name}.key -out ${name}.crt`;
      execFileSync('openssl', args.split(' '), { cwd: folder, stdio: 'ignore' });
    }
    chmodSync(join(folder, 'server.key'), 0o600);
    if (process.getuid?.() === 0) chownSync(join(folder, 'server.key'), NOBODY, NOBODY);
    writeFileSync(join(folder, 'hba'), ACCESS_RULES);
    plain = await startPostgres();
    secure = await startPostgres({
      ssl: 'on',
      ssl_cert_file: join(folder, 'server.crt'),
      ssl_key_file: join(folder, 'server.key'),
      hba_file: join(folder, 'hba'),
      unix_socket_directories: folder,
    });
    writeFileSync(join(folder, 'passwords'), `127.0.0.1:${secure.port}:*:scram:p@\\:s`, {
      mode: 0o600,
    });
    writeFileSync(join(folder, '.pg_service.conf'), `[mine]\nuser=tls_only\n[next]\nuser=nobody`);
    const admin = new pg.Client(secure.url);
    await admin.connect();
    await admin.query(
      "create user tls_only; create user plain_only; create user scram password 'p@:s'",
    );
    await admin.end();
  });

  afterAll(() => {
    secure.stop();
    plain.stop();
    rmSync(folder, { recursive: true });
  });

  async function outcomeOf(pattern: string): Promise<string> {
    const url = `postgres://${pattern}`
      .replaceAll('SECURE', '127.0.0.1:PORT')
      .replaceAll('PLAIN', `127.0.0.1:${plain.port}`)
      .replaceAll('PORT', String(secure.port))
      .replaceAll('FOLDER', encodeURIComponent(folder));
    try {
      const variables = { HOME: folder, PGUSER: 'postgres', PGDATABASE: 'postgres' };
      const { client } = await findServer(destinationOf(url, variables));
      const { rows } = await client.query(
        'select ssl from pg_stat_ssl where pid = pg_backend_pid()',
      );
      await client.end();
      return rows[0].ssl ? 'encrypted' : 'in the clear';
    } catch (error) {
      return (error as Error).message;
    }
  }

  test.each([
    ['SECURE', 'encrypted'],
    ['PLAIN', 'in the clear'],
    ['SECURE?sslmode=disable', 'in the clear'],
    ['tls_only@SECURE?sslmode=disable', 'no pg_hba.conf entry'],
    ['SECURE?sslmode=allow', 'in the clear'],
    ['tls_only@SECURE?sslmode=allow', 'encrypted'],
    ['plain_only@SECURE?sslmode=prefer', 'in the clear'],
    ['SECURE?sslmode=prefer&sslrootcert=FOLDER/other.crt', 'in the clear'],
    ['SECURE?sslmode=require', 'encrypted'],
    ['PLAIN?sslmode=require', 'does not support SSL'],
    ['PLAIN?ssl=true', 'does not support SSL'],
    ['SECURE?sslmode=require&sslrootcert=FOLDER/other.crt', 'certificate'],
    ['SECURE?sslmode=verify-ca', 'does not exist'],
    ['SECURE?sslmode=verify-ca&sslrootcert=FOLDER/other.crt', 'certificate'],
    ['SECURE?sslmode=verify-full', 'certificate'],
    ['SECURE?sslmode=verify-full&sslrootcert=FOLDER/server.crt', 'encrypted'],
    [
      'localhost:PORT?hostaddr=127.0.0.1&sslmode=verify-ca&sslrootcert=FOLDER/server.crt',
      'encrypted',
    ],
    [
      'localhost:PORT?hostaddr=127.0.0.1&sslmode=verify-full&sslrootcert=FOLDER/server.crt',
      'does not match',
    ],
    ['SECURE?sslmode=required', 'invalid sslmode value'],
    ['SECURE?sslmod=require', 'invalid URI query parameter'],
    ['postgres@/postgres?host=FOLDER&port=PORT&sslmode=verify-full', 'in the clear'],
    ['FOLDER:PORT', 'in the clear'],
    ['/absent?host=127.0.0.1&port=PORT&dbname=postgres', 'encrypted'],
    ['FOLDER%2Fabsent:PORT,SECURE', 'encrypted'],
    ['PLAIN,SECURE?sslmode=require', 'does not support SSL'],
    ['tls_only@PLAIN,SECURE', 'does not exist'],
    ['PLAIN,SECURE?target_session_attrs=read-only', 'not read-only'],
    ['PLAIN,SECURE?target_session_attrs=prefer-standby', 'in the clear'],
    ['SECURE,SECURE?port=PORT,PORT,PORT', 'could not match 3 port numbers to 2 hosts'],
    ['scram:p%40:s@SECURE?channel_binding=require', 'encrypted'],
    ['scram:p%40:s@SECURE?channel_binding=require&sslmode=disable', 'channel binding required'],
    ['SECURE?require_auth=scram-sha-256', 'requirement "scram-sha-256" failed'],
    ['scram@SECURE', 'no password supplied'],
    ['scram@SECURE?passfile=FOLDER/passwords', 'encrypted'],
    ['SECURE?service=mine&sslmode=allow', 'encrypted'],
  ])('%s: %s', async (pattern, outcome) => {
    expect(await outcomeOf(pattern)).toContain(outcome);
  });
});

import type { Connection } from 'pg';
import type { Destination } from './destination.js';
import { passwordInFile, userFile } from './user-files.js';

/** The driver's event for each of the server's requests, and libpq's name for the method. */
const METHODS = Object.entries({
  authenticationCleartextPassword: 'password',
  authenticationMD5Password: 'md5',
  authenticationSASL: 'scram-sha-256',
});

/** Holds one attempt to connect to what `require_auth` and `channel_binding` demand. */
export class Authentication {
  private method = 'none';
  private offersBinding = false;
  private isComplete = true;

  constructor(
    private readonly destination: Destination,
    private readonly isEncrypted: boolean,
  ) {}

  /** Must be called before the driver starts to listen, so that we hear each request first. */
  watch(connection: Connection): void {
    for (const [event, method] of METHODS)
      connection.on(event, ({ mechanisms }: { mechanisms?: string[] }) => {
        this.method = method;
        this.offersBinding = mechanisms?.includes('SCRAM-SHA-256-PLUS') ?? false;
        this.isComplete = mechanisms === undefined;
      });
    connection.on('authenticationSASLFinal', () => {
      this.isComplete = true;
    });
  }

  /** A server whose request is not acceptable never gets the password. */
  password(host: string, port: number): string {
    this.requireAcceptableMethod();
    const { parameters, variables, database, user } = this.destination;
    const file = parameters.get('passfile') || userFile(variables, '.pgpass', 'pgpass.conf');
    // The URL's database is looked up for scratch databases too, whose names no file can foresee.
    const password =
      parameters.get('password') || passwordInFile(file, [host, String(port), database, user]);
    if (!password) throw new Error('no password supplied');
    return password;
  }

  finish(): void {
    this.requireAcceptableMethod();
    if (!this.isComplete) throw new Error('the server did not complete authentication');
  }

  private requireAcceptableMethod(): void {
    const { parameters } = this.destination;
    if (
      parameters.get('channel_binding') === 'require' &&
      !(this.isEncrypted && this.offersBinding)
    )
      throw new Error('channel binding required, but not offered by the server');
    const required = parameters.get('require_auth');
    if (!required) return;
    const listed = required.split(',');
    const isAllowed = required.startsWith('!')
      ? !listed.includes(`!${this.method}`)
      : listed.includes(this.method);
    if (!isAllowed)
      throw new Error(
        `authentication method requirement "${required}" failed: the server chose ${this.method}`,
      );
  }
}

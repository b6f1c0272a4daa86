import type { SqlError } from '../errors/sql-error.js';
import { commandError, readBoolean } from './command-arguments.js';

/** The on/off variables that steer a script, with their initial values. */
const SWITCHES = { AUTOCOMMIT: 'on', ON_ERROR_STOP: 'on', ON_ERROR_ROLLBACK: 'off', QUIET: 'off' };
const ECHO_MODES = ['none', 'errors', 'queries', 'all'];

type Switch = keyof typeof SWITCHES;

function isSwitch(name: string): name is Switch {
  return Object.hasOwn(SWITCHES, name);
}

/** psql's variables. */
export class Variables {
  private readonly values = new Map(
    Object.entries({
      ...SWITCHES,
      ECHO: 'none',
      ENCODING: 'UTF8',
      LAST_ERROR_MESSAGE: '',
      LAST_ERROR_SQLSTATE: '00000',
    }),
  );

  readonly get = (name: string): string | undefined => this.values.get(name);

  set(name: string, value: string): void {
    if (!/^[\w\u0080-\uffff]+$/.test(name)) throw commandError(`invalid variable name: "${name}"`);
    if (isSwitch(name)) {
      value ||= 'on';
      if (name !== 'ON_ERROR_ROLLBACK' || value !== 'interactive') readBoolean(value, name);
    } else if (name === 'ECHO') {
      value = value.toLowerCase();
      if (!ECHO_MODES.includes(value))
        throw commandError(
          `unrecognized value "${value}" for "ECHO"`,
          `Available values are: ${ECHO_MODES.join(', ')}.`,
        );
    }
    this.values.set(name, value);
  }

  unset(name: string): void {
    if (isSwitch(name)) this.values.set(name, 'off');
    else if (name === 'ECHO') this.values.set(name, 'none');
    else this.values.delete(name);
  }

  isOn(name: Switch, isInteractive = false): boolean {
    const value = this.values.get(name)!;
    if (value === 'interactive') return isInteractive;
    return value === 'on' || (value !== 'off' && readBoolean(value, name));
  }

  noteOutcome(rowCount: number, error?: SqlError): void {
    const { values } = this;
    values.set('ERROR', String(error !== undefined));
    values.set('SQLSTATE', error?.code ?? '00000');
    values.set('ROW_COUNT', String(rowCount));
    if (error)
      values.set('LAST_ERROR_SQLSTATE', error.code).set('LAST_ERROR_MESSAGE', error.message);
  }

  sorted(): [name: string, value: string][] {
    return [...this.values].sort(([a], [b]) => (a < b ? -1 : 1));
  }
}

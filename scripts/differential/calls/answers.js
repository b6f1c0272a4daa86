// The answer to a call is each row's type and text, or else the SQLSTATE and the message.
import { Engine } from '../../../src/session/engine.js';
import { Session } from '../../../src/session/session.js';
import { SETUP } from './built-ins.js';

export const CALL_SAMPLE = { count: 1000, answers: 'test/types/generated-calls.jsonl' };

/** Lets PostgreSQL answer many calls in one round trip. */
export const ANSWER_FUNCTION = `
  create function answer(zone text, query text) returns text language plpgsql as $$
  declare
    result text;
  begin
    perform set_config('timezone', zone, true);
    execute format($query$
      select string_agg(
        (select typname from pg_type where oid = pg_typeof(v))
          || case when num_nulls(v) = 1 then ' is null' else concat(': ', v) end, '; ')
      from (%s offset 0) called(v)$query$, query) into result;
    return coalesce(result, '');
  exception when others then
    return format('ERROR %s: %s', sqlstate, sqlerrm);
  end $$`;

/** Opens a pgplume. The parser must have been loaded. */
export function openCaller() {
  const session = new Session(new Engine({ timeout: 20000 }));
  const run = (sql) => {
    session.startQuery(sql);
    const results = session.parse(sql).map((statement) => session.execute(statement));
    session.sync();
    return results[0];
  };
  const describe = (value, column) => {
    const type = session.cx.type(column.type);
    return type.name + (value === null ? ' is null' : `: ${type.format(value, session.cx)}`);
  };
  let currentZone;
  run(SETUP);
  return {
    ask: (sql) => run(sql).rows,
    answer({ zone, sql }) {
      if (zone !== currentZone) run(`set timezone = '${zone}'`);
      currentZone = zone;
      try {
        const { columns, rows } = run(sql);
        return rows.map(([value]) => describe(value, columns[0])).join('; ');
      } catch (error) {
        return `ERROR ${error.code}: ${error.message}`;
      }
    },
  };
}

import { TYPE } from '../../oids.js';
import { NO_TYPMOD, type Type } from '../../type.js';
import { parseInterval } from './input.js';
import { compareIntervals, spanOf, type Interval } from './interval.js';
import { INTERVAL_MODIFIERS } from './modifiers.js';
import { formatInterval } from './output.js';

export const INTERVAL: Type<Interval> = {
  oid: TYPE.interval,
  name: 'interval',
  array: 1187,
  kind: 'base',
  category: 'T',
  preferred: true,
  length: 16,
  parse: (text, env, typmod = NO_TYPMOD) =>
    // Only a leading minus makes the style matter, and what has read no setting can be shared.
    parseInterval(
      text,
      typmod,
      /^\D*-/.test(text) && env.setting('intervalstyle') === 'sql_standard',
    ),
  format: (interval, env) => formatInterval(interval, env.setting('intervalstyle')),
  compare: compareIntervals,
  key: spanOf,
  modifiers: INTERVAL_MODIFIERS,
};

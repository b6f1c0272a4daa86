import { unsupported } from '../errors/sql-error.js';
import { RELATIONS } from './comparisons.js';
import { fn, operator, type Declarations, type Family, type Signature } from './declare.js';

const PATH_ARGUMENTS = 'target jsonb, path jsonpath, vars jsonb = {}, silent bool = false';
const PATH_FUNCTIONS = {
  exists: 'bool',
  match: 'bool',
  query: 'setof jsonb',
  query_array: 'jsonb',
  query_first: 'jsonb',
};

function refused(
  feature: string,
  functions: readonly Signature[],
  operators: readonly [string, Signature][] = [],
): Declarations {
  const refuse = (): never => {
    throw unsupported(feature);
  };
  return [
    functions.map((signature) => fn(signature, refuse)),
    operators.map(([symbol, signature]) => operator(symbol, signature, refuse)),
  ];
}

/**
 * The main functions and operators of features that are not implemented. They are declared so that
 * the error names the feature, instead of saying that a function does not exist.
 */
export const unsupportedFeatures: Family = () => [
  refused(
    'jsonpath',
    Object.entries(PATH_FUNCTIONS).flatMap(([name, result]) => [
      `jsonb_path_${name}(${PATH_ARGUMENTS}) ${result}`,
      `jsonb_path_${name}_tz(${PATH_ARGUMENTS}) ${result} stable`,
    ]),
    [
      ['@?', 'jsonb_path_exists_opr(jsonb, jsonpath) bool'],
      ['@@', 'jsonb_path_match_opr(jsonb, jsonpath) bool'],
    ],
  ),
  refused(
    'text search',
    [
      ...['text', 'json', 'jsonb'].flatMap((type) => [
        `to_tsvector(${type}) tsvector stable`,
        `to_tsvector(regconfig, ${type}) tsvector`,
      ]),
      ...['', 'plain', 'phrase', 'websearch_'].flatMap((prefix) => [
        `${prefix}to_tsquery(text) tsquery stable`,
        `${prefix}to_tsquery(regconfig, text) tsquery`,
      ]),
      ...['json', 'jsonb'].flatMap((type) => [
        `${type}_to_tsvector(${type}, jsonb) tsvector stable`,
        `${type}_to_tsvector(regconfig, ${type}, jsonb) tsvector`,
      ]),
      'tsvector_update_trigger() trigger volatile nonstrict',
      'tsvector_update_trigger_column() trigger volatile nonstrict',
      'setweight(tsvector, char) tsvector',
      'ts_rank(tsvector, tsquery) float4',
      'ts_rank_cd(tsvector, tsquery) float4',
      'ts_headline(text, tsquery) text stable',
      'ts_headline(regconfig, text, tsquery) text',
    ],
    [
      ['@@', 'ts_match_vq(tsvector, tsquery) bool'],
      ['@@', 'ts_match_tq(text, tsquery) bool stable'],
      ['||', 'tsvector_concat(tsvector, tsvector) tsvector'],
      ...['tsvector', 'tsquery'].flatMap((type) =>
        RELATIONS.map(({ symbol, suffix }): [string, Signature] => [
          symbol,
          `${type}_${suffix}(${type}, ${type}) bool`,
        ]),
      ),
    ],
  ),
  refused('geometry', [
    'point(float8, float8) point',
    'lseg(point, point) lseg',
    'line(point, point) line',
    'box(point, point) box',
    'circle(point, float8) circle',
    'polygon(box) polygon',
  ]),
  refused('XML', [
    'xmlcomment(text) xml',
    'xpath(text, xml) _xml',
    'xpath_exists(text, xml) bool',
    'xml_is_well_formed(text) bool stable',
  ]),
];

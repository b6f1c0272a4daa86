import { isPolymorphic } from '../../analyze/polymorphism.js';
import { analyzeStatement, isPlannable } from '../../analyze/statement.js';
import { inputTypes, type Routine } from '../../catalog/routines.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { sqlParameters } from '../../execute/routines/sql-parameters.js';
import { commandName } from '../../syntax/command-names.js';
import { itemsOf, nodeAs, stringsOf, type DefElem, type Node } from '../../syntax/nodes.js';
import { scan } from '../../syntax/scanner.js';
import { instantiate } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { invalidDefinition } from './parameters.js';
import SYMBOLS from './symbols.json';

type Body = Pick<Routine, 'source' | 'standardBody' | 'native'>;

/**
 * A routine has either a `quoted` body or a `standard` one. `text` is the whole CREATE statement.
 */
export function readBody(
  cx: ExecutionContext,
  routine: Routine,
  quoted: DefElem | undefined,
  standard: Node | undefined,
  text: string,
): Body {
  const { language } = routine;

  if (quoted && standard) throw invalidDefinition('duplicate function body specified');
  if (standard) {
    if (language !== 'sql')
      throw invalidDefinition('inline SQL function body only valid for language SQL');
    return { source: '', standardBody: analyzeStandardBody(cx, routine, standard, text) };
  }
  if (!quoted) throw invalidDefinition('no function body specified');
  const [source, ...more] = stringsOf(itemsOf(quoted.arg));
  if (more.length > 0)
    throw invalidDefinition(`only one AS item needed for language "${language}"`);
  return language === 'internal' ? builtinBody(cx, routine, source || routine.name) : { source };
}

function analyzeStandardBody(
  cx: ExecutionContext,
  routine: Routine,
  body: Node,
  text: string,
): Routine['standardBody'] {
  const types = inputTypes(routine);
  if (types.some(isPolymorphic))
    throw invalidDefinition(
      'SQL function with unquoted function body cannot have polymorphic arguments',
    );
  const returned = nodeAs(body, 'ReturnStmt');
  const nodes = returned ? [body] : itemsOf(itemsOf(body)[0]);
  const statements = nodes.map((node, i) => {
    const value = nodeAs(node, 'ReturnStmt')?.returnval;
    const statement = value ? selectOf(value) : node;
    if (!isPlannable(statement)) {
      const name = commandName({ node, source: text, text: statementText(text, i) });
      throw sqlError(
        'feature_not_supported',
        `${name} is not yet supported in unquoted SQL function body`,
      );
    }
    return instantiate(
      analyzeStatement(cx, statement, { variables: sqlParameters(cx, routine, types) }),
    );
  });
  return {
    form: returned ? 'return' : 'atomic',
    statements,
    returns: nodes.map((node) => 'ReturnStmt' in node),
  };
}

export function selectOf(val: Node): Node {
  return {
    SelectStmt: {
      targetList: [{ ResTarget: { val } }],
      op: 'SETOP_NONE',
      limitOption: 'LIMIT_OPTION_DEFAULT',
    },
  };
}

/** The text from the start of one of the statements after BEGIN ATOMIC. */
function statementText(definition: string, position: number): string {
  const tokens = scan(definition);
  const first =
    tokens.findIndex(({ value }, i) => value === 'atomic' && tokens[i - 1].value === 'begin') + 1;
  const isSemicolon = (i: number): boolean =>
    tokens[i].kind === 'symbol' && tokens[i].value === ';';
  const starts = tokens.filter(
    (_, i) => i >= first && !isSemicolon(i) && (i === first || isSemicolon(i - 1)),
  );
  return definition.slice(starts[position].start);
}

/**
 * LANGUAGE internal names a built-in by its symbol in PostgreSQL, which `scripts/built-in-facts.ts`
 * tabulates, or else by its SQL name. The parameters choose among overloads.
 */
function builtinBody(cx: ExecutionContext, routine: Routine, source: string): Body {
  const types = inputTypes(routine);
  const callable = (name: string): Routine[] =>
    cx.catalog.builtins.named('routine', name).filter(({ native }) => native);
  const bySymbol = SYMBOLS.renamed.split(',').flatMap((entry) => {
    const [symbol, name, ...own] = entry.split(' ');
    if (symbol !== source) return [];
    return callable(name).filter((each) => inputTypes(each).join() === own.join());
  });
  const named = [...bySymbol, ...callable(source)].filter((each) => takes(each, types.length));
  const builtin = named.find((each) => inputTypes(each).join() === types.join()) ?? named[0];
  if (builtin) return { source, native: builtin.native };
  if (bySymbol.length > 0 || SYMBOLS.absent.split(',').includes(source))
    throw unsupported(`LANGUAGE internal with the symbol "${source}"`);
  throw sqlError('undefined_function', `there is no built-in function named "${source}"`);
}

function takes(builtin: Routine, count: number): boolean {
  const { length } = inputTypes(builtin);
  return builtin.parameters.at(-1)?.type === TYPE.any ? count >= length : count === length;
}

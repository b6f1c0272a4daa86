import { analyzeStatement, isPlannable } from '../../analyze/statement.js';
import { SqlError } from '../../errors/sql-error.js';
import { parseStatements } from '../../syntax/parser.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileStatement, type Executable } from '../executable.js';
import { Guarded } from '../guard.js';
import { holdsSessionValue } from '../prepared.js';
import { liftLiterals, type Lifted } from './lifting.js';
import { splitLiterals, type Literal } from './literals.js';

/*
 * EXECUTE is often given the same statement with other literals, and compiling one costs many times as much as
 * running it. Such statements share a plan in which the literals that have varied are parameters. Whatever is unusual,
 * or fails before it runs, is left to the ordinary path, so errors and their positions are the same.
 */

/** How often an outline must come before it is worth a template. */
const SIGHTINGS = 4;
const CACHED_TEMPLATES = 500;
const LONGEST_TEXT = 2000;

interface SharedPlan {
  readonly executable: Executable;
  /** `literal` is a position among the text's literals. */
  readonly parameters: readonly { readonly literal: number; readonly read: Lifted['read'] }[];
}

class Template {
  private sightings = 0;
  private readonly varied = new Set<Literal>();
  private plan: Guarded<SharedPlan | undefined> | undefined = undefined;

  constructor(
    /** The first text that had the outline. */
    private readonly sql: string,
    private readonly literals: readonly Literal[],
    private readonly parameterTypes: readonly Oid[],
  ) {}

  planFor(cx: ExecutionContext, literals: readonly Literal[]): SharedPlan | undefined {
    this.literals.forEach((own, i) => {
      if (own.text === literals[i].text || this.varied.has(own)) return;
      this.varied.add(own);
      this.plan = undefined;
    });
    if (++this.sightings <= SIGHTINGS || this.varied.size === 0) return undefined;
    return (this.plan ??= new Guarded((current) => unlessFailing(current, () => this.compile(current)))).get(cx);
  }

  private compile(cx: ExecutionContext): SharedPlan | undefined {
    const statements = parseStatements(this.sql);
    if (statements.length !== 1 || !isPlannable(statements[0].node)) return undefined;
    const written = analyzeStatement(cx, statements[0].node, { parameterTypes: [...this.parameterTypes] });
    const locations = Array.from(this.varied, ({ location }) => location);
    const result = liftLiterals(cx, written, locations, this.parameterTypes.length);
    if (!result || holdsSessionValue(cx, result.statement)) return undefined;
    const executable = compileStatement(cx, result.statement);
    const parameters = result.lifted.map(({ location, read }) => ({
      literal: this.literals.findIndex((literal) => literal.location === location),
      read,
    }));
    return executable.ranRoutines ? undefined : { executable, parameters };
  }
}

const templates = new Map<string, Template>();

/** A shared plan for a text, and the values to run it with, which begin with `given`. */
export function fromTemplate(
  cx: ExecutionContext,
  sql: string,
  parameterTypes: readonly Oid[],
  given: Row,
): { executable: Executable; values: Row } | undefined {
  const split = sql.length <= LONGEST_TEXT ? splitLiterals(sql) : undefined;
  if (!split || split.literals.length === 0) return undefined;
  const { outline, literals } = split;
  const key = `${parameterTypes.join()} ${outline}`;
  if (!templates.has(key)) {
    if (templates.size >= CACHED_TEMPLATES) templates.clear();
    templates.set(key, new Template(sql, literals, parameterTypes));
  }
  const plan = templates.get(key)!.planFor(cx, literals);
  const own =
    plan && unlessFailing(cx, () => plan.parameters.map(({ literal, read }) => read(cx, literals[literal].text)));
  return own && { executable: plan.executable, values: [...given, ...own] };
}

function unlessFailing<T>(cx: ExecutionContext, work: () => T): T | undefined {
  const { frame } = cx;
  try {
    return work();
  } catch (error) {
    if (!(error instanceof SqlError) || error.is('query_canceled')) throw error;
    cx.frame = frame;
    return undefined;
  }
}

import type { AnalysisOptions } from '../../analyze/analysis.js';
import { columnsOf } from '../../analyze/properties.js';
import type { Routine } from '../../catalog/routines.js';
import { SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { requireReadOnly } from '../../execute/routines/read-only.js';
import { analyzeSql } from '../../languages/plpgsql/analysis.js';
import type { Body, SourceRange, Sql, Variable } from '../../languages/plpgsql/ast.js';
import {
  ScopeResolver,
  type CurrentType,
  type Reference,
} from '../../languages/plpgsql/variable-resolver.js';
import { namedShape } from '../../languages/shapes.js';
import type { Excerpt, Place } from '../../scripts/places.js';
import type { ColumnType, Expression } from '../../tree/expression.js';
import { outputOf, type Statement } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { counted } from '../findings.js';
import { embeddedFragment, type Fragment } from '../fragment.js';
import { nearest } from '../hints/errors.js';
import { Reporter, Unknowable } from '../reporter.js';
import { lintTree } from '../sql/lints.js';
import { TextFlow } from '../sql/text-flow.js';
import { UNKNOWN_TEXT, type Text } from '../sql/texts.js';
import type { UnseenObjects } from '../unseen-objects.js';
import { NOTHING_KNOWN, type Fact, type Rows, type State } from './knowledge.js';

/** The routine or DO block that is being checked. */
export interface Subject {
  readonly body: Body;
  readonly excerpt: Excerpt;
  /** Absent for a DO block. */
  readonly routine?: Routine;
  /** Variables whose type depends on the call. */
  readonly polymorphic: ReadonlySet<Variable>;
  /** Inputs and declared variables that nothing reads. */
  readonly unread: ReadonlySet<Variable>;
  readonly transitionTables?: AnalysisOptions['transitionTables'];
  /**
   * For a trigger function that is read as one trigger would call it, the row type of the table.
   */
  readonly rowType?: number;
}

export interface Analysed {
  readonly tree: Statement;
  /** Absent if the statement returns no rows. */
  readonly rows?: Rows;
  readonly texts: TextFlow;
  readonly references: readonly Reference[];
}

export interface AnalysedExpression extends Analysed {
  readonly value: Expression;
  readonly text: Text;
}

/**
 * One reading of a PL/pgSQL body: what is known at the point that it has reached, and the analysis
 * of SQL there.
 */
export class Inspection extends Reporter {
  state: State = new Map();
  /** How many IF and CASE statements enclose this point. */
  depth = 0;

  constructor(
    cx: ExecutionContext,
    unseen: UnseenObjects,
    readonly subject: Subject,
  ) {
    super(cx, unseen);
  }

  get isReadOnly(): boolean {
    return (this.subject.routine?.volatility ?? 'volatile') !== 'volatile';
  }

  factOf(variable: Variable): Fact {
    return this.state.get(variable) ?? NOTHING_KNOWN;
  }

  learn(variable: Variable, fact: Fact): void {
    this.state = new Map(this.state).set(variable, fact);
  }

  placeOf({ start, end }: SourceRange): Place {
    return this.subject.excerpt.placeOf(start, end);
  }

  fragmentOf(sql: Sql): Fragment {
    return embeddedFragment(this.subject.excerpt, sql, this.subject.unread);
  }

  /** Throws `Unknowable` if only a call could tell. */
  typeOf(variable: Variable): CurrentType {
    if (this.subject.polymorphic.has(variable)) throw new Unknowable();
    if (variable.type !== TYPE.record && variable.origin !== 'subject') return variable;
    const { rows } = this.factOf(variable);
    if (!rows) throw new Unknowable();
    if (rows === 'unassigned') return variable;
    if (variable.origin === 'subject') return { ...rows.columns[0], fields: undefined };
    return rows.type === undefined
      ? { ...variable, fields: rows.columns }
      : { type: rows.type, typmod: NO_TYPMOD };
  }

  resolverFor(sql: Sql): ScopeResolver {
    return new CheckingResolver(this, sql);
  }

  textsIn(sql: Sql, { references }: ScopeResolver): TextFlow {
    return new TextFlow(this.cx, this.fragmentOf(sql), (expression) => {
      const reference = referenceTo(references, expression);
      if (!reference) return UNKNOWN_TEXT;
      const { text, rows } = this.factOf(reference.variable);
      if (reference.field === undefined || typeof rows !== 'object') return text;
      return rows.texts[rows.columns.findIndex(({ name }) => name === reference.field)] ?? text;
    });
  }

  /**
   * Analyses an expression, an assignment or a plannable statement. Returns `undefined` if it has
   * an error, which is reported, or uses a value whose type only a call could tell.
   */
  analyse(sql: Sql, keepUnknown = false): Analysed | undefined {
    const fragment = this.fragmentOf(sql);
    const variables = this.resolverFor(sql);
    const options = { variables, keepUnknown, transitionTables: this.subject.transitionTables };
    const tree = this.attempt(fragment, () => analyzeSql(this.cx, sql, options));
    if (!tree) return undefined;
    const texts = this.textsIn(sql, variables);
    return {
      tree,
      texts,
      rows: this.examine(fragment, tree, texts),
      references: variables.references,
    };
  }

  expression(sql: Sql, keepUnknown = false): AnalysedExpression | undefined {
    const analysed = this.analyse(sql, keepUnknown);
    if (!analysed) return undefined;
    // An expression is analysed as a SELECT, which always has output.
    const targets = outputOf(analysed.tree)!;
    if (targets.length === 1)
      return { ...analysed, value: targets[0].expression, text: analysed.rows!.texts[0] };
    this.report(
      'result-mismatch',
      this.placeOf(sql),
      `query returned ${counted(targets.length, 'column')}`,
      'Give one value here. For a row, write ROW(...).',
    );
    return undefined;
  }

  /** Applies the rules that hold for every analysed statement, and returns its rows. */
  examine(fragment: Fragment, tree: Statement, texts: TextFlow): Rows | undefined {
    lintTree(this, fragment, tree, texts);
    if (this.isReadOnly) this.attempt(fragment, () => requireReadOnly(tree));
    const targets = outputOf(tree);
    return targets && { columns: columnsOf(this.cx.catalog, targets), texts: texts.ofQuery(tree) };
  }
}

/** Resolves variables by what is known at this point, and adds a hint to errors about fields. */
class CheckingResolver extends ScopeResolver {
  constructor(
    private readonly inspection: Inspection,
    private readonly embedded: Sql,
  ) {
    super(inspection.cx, embedded, inspection.subject.body.conflict, (variable) =>
      inspection.typeOf(variable),
    );
  }

  override variable(
    names: readonly string[],
    star: boolean,
    location: number | undefined,
  ): Expression | undefined {
    // A polymorphic value may turn out to have fields.
    const first = this.embedded.scope.resolve(names.slice(0, 1))?.variable;
    if (first && this.inspection.subject.polymorphic.has(first)) throw new Unknowable();
    try {
      return super.variable(names, star, location);
    } catch (error) {
      if (error instanceof SqlError) this.describeRecord(error, names, location);
      throw error;
    }
  }

  private describeRecord(
    { fields }: SqlError,
    names: readonly string[],
    location: number | undefined,
  ): void {
    const { inspection } = this;
    const { type, fields: columns } = inspection.typeOf(
      this.embedded.scope.resolve(names)!.variable,
    );
    fields.location = location;
    fields.hint = fieldAdvice(inspection.cx, names[names.length - 1], type, columns);
  }
}

/** Analysis may copy a reference, but keeps its location. */
export function referenceTo(
  references: readonly Reference[],
  { kind, location }: Expression,
): Reference | undefined {
  return references.find(
    ({ expression }) => expression.kind === kind && expression.location === location,
  );
}

export function fieldAdvice(
  cx: ExecutionContext,
  field: string,
  type: number,
  columns?: readonly ColumnType[],
): string {
  const known = columns ?? namedShape(cx, type)?.fields.filter(({ dropped }) => !dropped) ?? [];
  const near = nearest<{ name: string }>(field, known);
  if (near) return `Perhaps you meant "${near.name}".`;
  const list = known.map(({ name }) => name).join(', ');
  return columns
    ? `It has only ${list}. Add ${field} to the query that fills it.`
    : `A row of ${cx.typeName(type)} has ${list}.`;
}

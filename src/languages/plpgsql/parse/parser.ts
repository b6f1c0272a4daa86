import type { AnalysisContext } from '../../../analyze/analysis.js';
import {
  notice,
  SqlError,
  sqlError,
  stackDepthExceeded,
  type Notice,
} from '../../../errors/sql-error.js';
import { backslashesEscape, warnOfEscapes } from '../../../syntax/backslash-strings.js';
import { TYPE } from '../../../types/oids.js';
import { isPseudoType, isRowType } from '../../shapes.js';
import type {
  Header,
  Label,
  SourceRange,
  Sql,
  Statement,
  Target,
  Variable,
  VariableType,
} from '../ast.js';
import { bodyOffset, parseSql } from '../embedded-sql.js';
import { extraCheck } from '../extra-checks.js';
import { Scope } from '../scope.js';
import { Tokens, type Token } from './tokens.js';

export interface ParseOptions {
  /** Whether to check the syntax of embedded SQL now, as CREATE FUNCTION and DO do. */
  readonly checkSyntax: boolean;
  /**
   * Takes the warnings of `plpgsql.extra_warnings`, located in the body. Without it the extra
   * checks are not made.
   */
  readonly warn?: (warning: Notice) => void;
}

type VariableTraits = Partial<Pick<Variable, 'constant' | 'notNull' | 'initial' | 'cursor'>>;

const DEEPEST_NESTING = 400;

/**
 * What the parts of the grammar share: the tokens, the names in sight, and all that has been
 * declared.
 */
export class Parser extends Tokens {
  scope: Scope;
  readonly variables: Variable[] = [];
  readonly statements: Statement[] = [];
  lastNumber = 0;
  private depth = 0;

  constructor(
    readonly cx: AnalysisContext,
    readonly header: Header,
    source: string,
    private readonly options: ParseOptions,
  ) {
    super(source, cx);
    this.scope = Scope.of(header.name);
  }

  /** Runs `work` in a new block of names. */
  within<T>(label: Label, work: () => T): T {
    const outer = this.scope;
    this.scope = outer.enter(label);
    const result = work();
    this.scope = outer;
    return result;
  }

  nested<T>(work: () => T): T {
    this.depth++;
    if (this.depth > DEEPEST_NESTING) throw stackDepthExceeded();
    const result = work();
    this.depth--;
    return result;
  }

  /**
   * The range from `first` to the last token taken, with the line of `keyword`, which also becomes
   * `latestLine`.
   */
  since(first: SourceRange, keyword = first): SourceRange & { line: number } {
    const line = this.lineAt(keyword.start);
    this.latestLine = line;
    return { start: first.start, end: this.previous.end, line };
  }

  /** Takes the next `Variable.number`. PostgreSQL also spends one on each field and target list. */
  nextNumber(): number {
    return ++this.lastNumber;
  }

  declare(
    name: string,
    origin: Variable['origin'],
    declared: VariableType,
    at?: SourceRange,
    traits?: VariableTraits,
  ): Variable {
    const type = this.cx.type(declared.type);
    if (isPseudoType(type) && type.oid !== TYPE.record) {
      throw sqlError(
        'feature_not_supported',
        `variable "${name}" has pseudo-type ${this.cx.typeName(type.oid)}`,
      );
    }
    const variable: Variable = {
      name,
      origin,
      number: this.nextNumber(),
      ...declared,
      isRecord: isRowType(type),
      ...traits,
      start: at?.start ?? 0,
      end: at?.end ?? 0,
      line: at ? this.lineAt(at.start) : 0,
      isReassigned: false,
      fieldNumbers: new Map(),
    };
    this.variables.push(variable);
    this.scope = this.scope.declare(name, variable);
    return variable;
  }

  /** The name of a new variable or alias. */
  newName(): Token {
    const name = this.identifier();
    const token = this.previous;
    this.latestLine = this.lineAt(token.start);
    if (this.scope.own(name)) throw this.syntaxError('duplicate declaration', token);
    const { warn } = this.options;
    const level = warn && extraCheck(this.cx, 'shadowed_variables');
    if (warn && level && this.scope.resolve([name])) {
      const error = this.error(
        'duplicate_alias',
        `variable "${name}" shadows a previously defined variable`,
        token,
      );
      if (level === 'errors') throw error;
      warn(notice('WARNING', error.message, error.fields, 'duplicate_alias'));
    }
    return token;
  }

  /**
   * The variable or field that a token names, and how many of the token's names spell it. A field
   * gets its number at its first mention, so some callers look one up only for that effect.
   */
  lookUp(token: Token): (Target & { readonly names: number }) | undefined {
    const found = token.names.length > 0 ? this.scope.resolve(token.names) : undefined;
    if (!found) return undefined;
    const { variable, used } = found;
    const field = token.names.at(used);
    if (field !== undefined && !variable.fieldNumbers.has(field))
      variable.fieldNumbers.set(field, this.nextNumber());
    return {
      variable,
      field,
      names: field === undefined ? used : used + 1,
      start: token.start,
      end: token.end,
    };
  }

  /** Takes a variable or a field of one. */
  reference(): Target {
    const target = this.lookUp(this.peek());
    if (!target) throw this.notAVariable(this.peek());
    this.take();
    return target;
  }

  /** Refuses a constant, and records a whole variable as reassigned. */
  assignable(target: Target): Target {
    const { variable, field } = target;
    if (variable.constant)
      throw this.error(
        'error_in_assignment',
        `variable "${variable.name}" is declared CONSTANT`,
        target,
      );
    if (field === undefined) variable.isReassigned = true;
    return target;
  }

  notAVariable(token: Token): SqlError {
    if (token.names.length === 0) return this.syntaxError('syntax error', token);
    return this.error('syntax_error', `"${token.names.join('.')}" is not a known variable`, token);
  }

  /**
   * Makes a `Sql` from a range of the body, or from `text` that stands for it. Its syntax is left
   * for `checked` to check.
   */
  embed(form: Sql['form'], { start, end }: SourceRange, text = this.source.slice(start, end)): Sql {
    return {
      form,
      text,
      start,
      end,
      scope: this.scope,
      backslashesEscape: backslashesEscape(this.cx) && text.includes('\\'),
    };
  }

  checked(sql: Sql): Sql {
    try {
      if (this.options.checkSyntax) {
        warnOfEscapes(this.cx, sql.text);
        parseSql(sql);
      }
      return sql;
    } catch (error) {
      if (error instanceof SqlError && error.fields.location !== undefined) {
        error.fields.location = this.locationAt(bodyOffset(sql, error.fields.location));
      }
      throw error;
    }
  }
}

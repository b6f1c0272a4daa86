import type { Severity } from '../../errors/sql-error.js';
import type { FetchDirection } from '../../execute/cursors/cursor.js';
import type { Oid } from '../../types/value.js';
import type { Scope } from './scope.js';

/** String offsets into the routine's body. */
export interface SourceRange {
  readonly start: number;
  readonly end: number;
}

interface Located extends SourceRange {
  /** From 1, as CONTEXT gives it. */
  readonly line: number;
}

export interface VariableType {
  readonly type: Oid;
  readonly typmod: number;
  readonly collation?: Oid;
}

export interface Variable extends VariableType, Located {
  readonly name: string;
  /**
   * From 1, numbered as in PostgreSQL, where the name of a CASE's hidden variable shows the count.
   */
  readonly number: number;
  /**
   * `implicit` is FOUND, SQLSTATE, NEW and their like. A `subject` holds the value that a CASE
   * tests.
   */
  readonly origin: 'parameter' | 'declared' | 'loop' | 'cursor argument' | 'implicit' | 'subject';
  /** Whether it has fields: its type is `record`, a composite or a domain over one. */
  readonly isRecord: boolean;
  readonly constant?: boolean;
  readonly notNull?: boolean;
  readonly initial?: Sql;
  readonly cursor?: BoundCursor;
  /** Whether any statement may replace its whole value. Known once the body has been parsed. */
  isReassigned: boolean;
  /** The numbers of the fields that the body names, counted together with variables. */
  readonly fieldNumbers: Map<string, number>;
  /** For NEW and OLD: the hidden variables that hold the row's system columns, by column name. */
  systemColumns?: ReadonlyMap<string, Variable>;
}

export interface BoundCursor {
  readonly query: Sql;
  readonly parameters: readonly Variable[];
  readonly scroll?: boolean;
}

/** A variable or one field of it, as the place that a value goes to. */
export interface Target extends SourceRange {
  readonly variable: Variable;
  readonly field?: string;
}

/**
 * SQL inside the body. `text` matches its range character for character, unless the parser
 * assembled it, as for the arguments of a cursor.
 */
export interface Sql extends SourceRange {
  readonly form: 'statement' | 'expression' | 'assignment';
  /** As PostgreSQL quotes it in errors. */
  readonly text: string;
  /** How many characters at the start of `text` are not in the body. */
  readonly lead?: number;
  readonly scope: Scope;
  /** Whether it has backslashes and was read with `standard_conforming_strings` off. */
  readonly backslashesEscape: boolean;
  readonly assigns?: Assigned;
}

export interface Assigned {
  readonly target: Target;
  /** The dotted names that spell the target. Further names and subscripts select a part of it. */
  readonly names: readonly string[];
  /** Offsets in the text: of `:=`, and of what follows it. */
  readonly operator: number;
  readonly value: number;
}

/** One record variable takes a whole row. Otherwise each target takes a column. */
export interface Into {
  readonly targets: readonly Target[];
  readonly strict: boolean;
}

/** A query that is written out, or computed by EXECUTE. */
export type QuerySource =
  | { readonly dynamic: false; readonly sql: Sql }
  | { readonly dynamic: true; readonly sql: Sql; readonly using: readonly Sql[] };

export type Statement =
  | Block
  | Assignment
  | If
  | Case
  | Loop
  | Exit
  | Return
  | ReturnQuery
  | Raise
  | Assert
  | SqlStatement
  | Perform
  | Execute
  | Call
  | GetDiagnostics
  | Open
  | Fetch
  | Close
  | EndTransaction;

/** What EXIT and CONTINUE refer to. Every block and loop has one, named or not. */
export interface Label {
  readonly name?: string;
  readonly of: 'routine' | 'block' | 'loop' | 'cursor';
}

export interface Block extends Located {
  readonly kind: 'block';
  readonly label: Label;
  readonly variables: readonly Variable[];
  readonly body: readonly Statement[];
  readonly exceptions?: Exceptions;
}

export interface Exceptions {
  readonly sqlstate: Variable;
  readonly sqlerrm: Variable;
  readonly handlers: readonly Handler[];
}

export interface Handler extends Located {
  /** Each is a SQLSTATE or `others`. A SQLSTATE that ends in 000 matches its whole class. */
  readonly conditions: readonly string[];
  readonly body: readonly Statement[];
}

export interface Assignment extends Located {
  readonly kind: 'assignment';
  readonly target: Target;
  readonly sql: Sql;
}

export interface Branch extends Located {
  readonly condition: Sql;
  readonly body: readonly Statement[];
}

export interface If extends Located {
  readonly kind: 'if';
  readonly branches: readonly Branch[];
  readonly otherwise?: readonly Statement[];
}

export interface Case extends Located {
  readonly kind: 'case';
  /** With a subject, each condition reads `variable IN (...)`. */
  readonly subject?: { readonly sql: Sql; readonly variable: Variable };
  readonly branches: readonly Branch[];
  readonly otherwise?: readonly Statement[];
}

export interface Loop extends Located {
  readonly kind: 'loop';
  readonly label: Label;
  readonly control: LoopControl;
  readonly body: readonly Statement[];
}

export type LoopControl =
  | { readonly over: 'nothing' }
  | { readonly over: 'condition'; readonly condition: Sql }
  | {
      readonly over: 'integers';
      readonly variable: Variable;
      readonly from: Sql;
      readonly to: Sql;
      readonly step?: Sql;
      readonly reverse: boolean;
    }
  | { readonly over: 'query'; readonly targets: readonly Target[]; readonly query: QuerySource }
  | {
      readonly over: 'cursor';
      readonly variable: Variable;
      readonly cursor: Variable;
      readonly args?: Sql;
    }
  | {
      readonly over: 'array';
      readonly targets: readonly Target[];
      readonly slice: number;
      readonly array: Sql;
    };

export interface Exit extends Located {
  readonly kind: 'exit' | 'continue';
  readonly label: Label;
  readonly condition?: Sql;
}

export interface Return extends Located {
  readonly kind: 'return' | 'returnNext';
  readonly value?: Sql;
  /** Set if the value is nothing but this variable. */
  readonly variable?: Variable;
}

export interface ReturnQuery extends Located {
  readonly kind: 'returnQuery';
  readonly query: QuerySource;
}

export type RaiseOption =
  | 'errcode'
  | 'message'
  | 'detail'
  | 'hint'
  | 'column'
  | 'constraint'
  | 'datatype'
  | 'table'
  | 'schema';

/** A RAISE with no condition, format or option rethrows the error being handled. */
export interface Raise extends Located {
  readonly kind: 'raise';
  readonly level: Severity | 'EXCEPTION';
  /** A name or SQLSTATE as written, and the code it stands for. */
  readonly condition?: { readonly name: string; readonly code: string };
  /** The text around each `%`. */
  readonly format?: readonly string[];
  readonly args: readonly Sql[];
  readonly options: readonly { readonly name: RaiseOption; readonly value: Sql }[];
}

export interface Assert extends Located {
  readonly kind: 'assert';
  readonly condition: Sql;
  readonly message?: Sql;
}

export interface SqlStatement extends Located {
  readonly kind: 'sql';
  /** With any INTO clause blanked out. */
  readonly sql: Sql;
  readonly into?: Into;
}

export interface Perform extends Located {
  readonly kind: 'perform';
  readonly sql: Sql;
}

export interface Execute extends Located {
  readonly kind: 'execute';
  readonly sql: Sql;
  readonly using: readonly Sql[];
  readonly into?: Into;
}

export interface Call extends Located {
  readonly kind: 'call' | 'do';
  readonly sql: Sql;
}

export type DiagnosticsItem =
  | 'row_count'
  | 'pg_routine_oid'
  | 'pg_context'
  | 'returned_sqlstate'
  | 'message_text'
  | 'pg_exception_detail'
  | 'pg_exception_hint'
  | 'pg_exception_context'
  | 'column_name'
  | 'constraint_name'
  | 'pg_datatype_name'
  | 'table_name'
  | 'schema_name';

export interface GetDiagnostics extends Located {
  readonly kind: 'getDiagnostics';
  readonly stacked: boolean;
  readonly items: readonly { readonly target: Target; readonly item: DiagnosticsItem }[];
}

export interface Open extends Located {
  readonly kind: 'open';
  readonly cursor: Variable;
  /** For an unbound cursor. */
  readonly query?: QuerySource;
  readonly scroll?: boolean;
  /** For a bound one: its arguments as one select list, in the order of its parameters. */
  readonly args?: Sql;
}

export interface Fetch extends Located {
  readonly kind: 'fetch' | 'move';
  readonly cursor: Variable;
  readonly direction: FetchDirection;
  readonly count: number | Sql;
  readonly targets: readonly Target[];
}

export interface Close extends Located {
  readonly kind: 'close';
  readonly cursor: Variable;
}

export interface EndTransaction extends Located {
  readonly kind: 'commit' | 'rollback';
  readonly chain: boolean;
}

/**
 * The signature of the routine or DO block that a body belongs to, with polymorphic types resolved.
 */
export interface Header {
  readonly kind: 'function' | 'procedure' | 'trigger' | 'event trigger' | 'block';
  readonly name: string;
  readonly parameters: readonly HeaderParameter[];
  readonly returns: Oid;
  readonly returnsSet: boolean;
  /** Whether the declared result is polymorphic, which gives the body `$0`. */
  readonly hasPolymorphicResult?: boolean;
  readonly collation?: Oid;
}

export interface HeaderParameter {
  readonly name?: string;
  readonly type: Oid;
  readonly isInput: boolean;
  readonly isOutput: boolean;
}

export interface Body {
  readonly header: Header;
  readonly source: string;
  readonly block: Block;
  /** Every variable, in order of declaration. */
  readonly variables: readonly Variable[];
  readonly inputs: readonly Variable[];
  readonly outputs: readonly Variable[];
  /** FOUND, `$0`, and a trigger's NEW, OLD and TG_ variables, by name. */
  readonly implicit: ReadonlyMap<string, Variable>;
  /** Every statement, inner ones before those that hold them. */
  readonly statements: readonly Statement[];
  readonly conflict: 'error' | 'variable' | 'column';
  readonly printStrictParameters: boolean;
}

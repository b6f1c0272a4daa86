import type { AnalysisOptions } from '../../analyze/analysis.js';
import { analyzeStatement } from '../../analyze/statement.js';
import type { ParsedStatement } from '../../syntax/parser.js';
import { placeError } from '../../syntax/positions.js';
import type { Statement } from '../../tree/query.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileStatement, type Executable, type PlanUse } from '../executable.js';
import { Guarded } from '../sharing/guarded.js';
import type { Version } from '../sharing/versions.js';

export type Origin = 'client' | 'internal';

/** A plan, and the values to run it with. */
export interface BoundStatement {
  readonly executable: Executable;
  readonly values: Row;
}

/** A statement that has been parsed. Only one that `isPlannable` can be planned or bound. */
export interface ReadyStatement {
  readonly parsed: ParsedStatement;
  /** A plan that takes the statement's own parameters and nothing else. */
  plan(cx: ExecutionContext): Executable;
  /** For one run, which may use a plan that other texts share. */
  bind(cx: ExecutionContext, parameters: Row, use: PlanUse): BoundStatement;
}

/** A statement that is analysed when first needed, and again when what it depends on differs. */
export class PreparedStatement implements ReadyStatement {
  private readonly executable = new Guarded((cx) => this.compile(cx));

  constructor(
    readonly parsed: ParsedStatement,
    private readonly origin: Origin,
    private readonly options: AnalysisOptions = {},
    /** The analysis that inferred the parameters' types, which the first plan can reuse. */
    private firstAnalysis?: Version<Statement>,
  ) {}

  plan(cx: ExecutionContext): Executable {
    return this.executable.get(cx);
  }

  bind(cx: ExecutionContext, parameters: Row): BoundStatement {
    return { executable: this.plan(cx), values: parameters };
  }

  /**
   * For a text that is sent again, whose literals must be read as if for the first time: 'today'
   * may have changed.
   */
  renew(cx: ExecutionContext): void {
    this.executable.renew(cx, (executable) => executable.renew(cx));
  }

  private compile(cx: ExecutionContext): Executable {
    try {
      return compileStatement(cx, this.analyze(cx));
    } catch (error) {
      throw placeError(error, this.parsed.source, this.origin);
    }
  }

  private analyze(cx: ExecutionContext): Statement {
    const first = this.firstAnalysis;
    this.firstAnalysis = undefined;
    if (!first?.guard.isRepeatedBy(cx)) return analyzeStatement(cx, this.parsed.node, this.options);
    cx.catalog.noteReads(first.guard.reads);
    return first.value;
  }
}

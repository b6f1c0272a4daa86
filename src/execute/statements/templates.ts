/*
 * From a text to its plan. Texts that differ only in their literals have one outline (`outline.ts`)
 * and share plans; `tree/open-literals.ts` says when they may. Any other text is cached whole
 * (`texts.ts`), as `PreparedStatement`s (`prepared.ts`).
 */
import { analyzeStatement, isPlannable } from '../../analyze/statement.js';
import { isCodeWatched } from '../../codegen/compile.js';
import { SqlError } from '../../errors/sql-error.js';
import type { Node } from '../../syntax/nodes.js';
import type { ParsedStatement } from '../../syntax/parser.js';
import { byteLength, placeError } from '../../syntax/positions.js';
import { LiteralSheet, type WrittenLiteral } from '../../tree/open-literals.js';
import type { Oid, Row, Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { Executable, type PlanUse } from '../executable.js';
import { deriveVersion, Versions } from '../sharing/versions.js';
import { literalRowsInsert } from './literal-rows.js';
import { outlineOf, type OutlinedText } from './outline.js';
import type { BoundStatement, Origin, ReadyStatement } from './prepared.js';
import { cachedStatements, parseText } from './texts.js';

interface SharedPlan {
  readonly executable: Executable;
  readonly use: PlanUse;
  readonly sheet: LiteralSheet;
  /**
   * The numbers of the literals that the plan depends on. Another text can use the plan only if it
   * has the same values there.
   */
  readonly fixed: readonly number[];
}

/** What texts with one outline have in common. */
interface Template {
  /**
   * The first text's parse tree, which tells the kind of statement. `undefined` unless the text is
   * a single query.
   */
  readonly node: Node | undefined;
  /**
   * The plans for texts whose fixed literals are `firstFixed`. The plans for other values have
   * cache entries of their own.
   */
  readonly plans: Versions<SharedPlan>;
  /**
   * The numbers of the literals that any plan has fixed. Plans are filed by the values of these.
   */
  fixed: readonly number[];
  /** The values of the fixed literals in the first text that was compiled. */
  firstFixed: string | undefined;
}

/** One text of a template. */
class TemplateStatement implements ReadyStatement {
  readonly parsed: ParsedStatement;

  constructor(
    private readonly request: Request,
    private readonly template: Template,
    node: Node,
    /** Whether `node` is this very text's. */
    private readonly isOwnNode: boolean,
  ) {
    this.parsed = { node, source: request.sql, text: request.sql };
  }

  plan(cx: ExecutionContext): Executable {
    const { sql, parameterTypes, origin } = this.request;
    return cachedStatements(cx, sql, parameterTypes, origin)[0].plan(cx);
  }

  bind(cx: ExecutionContext, parameters: Row, use: PlanUse): BoundStatement {
    const { literals } = this.request.text;
    const fits = (plan: SharedPlan): boolean =>
      plan.use === use && hasSameFixedLiterals(plan, literals);
    const shared = this.knownPlans(cx)?.find(cx, fits);
    const values = shared && valuesFor(cx, shared.value.sheet, literals, parameters);
    if (!values) return this.compileAndShare(cx, parameters, use);
    return { executable: shared.value.executable, values };
  }

  private fixedTexts(): string {
    return this.template.fixed.map((number) => this.request.text.literals[number]).join('\0');
  }

  private knownPlans(cx: ExecutionContext): Versions<SharedPlan> | undefined {
    const { template, request } = this;
    if (template.fixed.length === 0) return template.plans;
    const fixedTexts = this.fixedTexts();
    if (fixedTexts === template.firstFixed) return template.plans;
    return cx.statements.get<Versions<SharedPlan>>(`F${request.key}\0${fixedTexts}`);
  }

  private compileAndShare(cx: ExecutionContext, parameters: Row, use: PlanUse): BoundStatement {
    const { template, request } = this;
    const version = deriveVersion(cx, () => this.compile(cx, use));
    const { executable, sheet, fixed } = version.value;
    if (fixed.length > 0) template.fixed = [...new Set([...template.fixed, ...fixed])];
    template.firstFixed ??= this.fixedTexts();
    let plans = this.knownPlans(cx);
    if (!plans) {
      plans = new Versions();
      cx.statements.set(`F${request.key}\0${this.fixedTexts()}`, plans, request.sql);
    }
    plans.add(version);
    return { executable, values: withParameters(sheet, parameters) };
  }

  /**
   * Compiles this very text, never the template's first one, so that an error has this text's own
   * words and position.
   */
  private compile(cx: ExecutionContext, use: PlanUse): SharedPlan {
    const { sql, text, parameterTypes, origin } = this.request;
    const { node } = this.isOwnNode ? this.parsed : parseText(sql, origin)[0];
    const sheet = new LiteralSheet(
      parameterTypes.length,
      text.literals,
      literalsByLocation(sql, text),
    );
    try {
      const statement = analyzeStatement(cx, node, {
        parameterTypes: [...parameterTypes],
        literals: sheet,
      });
      const executable = new Executable(cx, statement, sheet, use);
      sheet.isSealed = true;
      const fixed = [...text.literals.keys()].filter(
        (number) => sheet.pinned.has(number) || !sheet.opened.has(number),
      );
      return { executable, use, sheet, fixed };
    } catch (error) {
      throw placeError(error, sql, origin);
    }
  }
}

interface Request {
  readonly key: string;
  readonly sql: string;
  readonly text: OutlinedText;
  readonly parameterTypes: readonly Oid[];
  readonly origin: Origin;
}

function literalsByLocation(
  sql: string,
  { literals, offsets }: OutlinedText,
): Map<number, WrittenLiteral> {
  const byLocation = new Map<number, WrittenLiteral>();
  let location = 0;
  offsets.forEach((offset, number) => {
    const text = literals[number];
    location += byteLength(sql.slice(number === 0 ? 0 : offsets[number - 1], offset));
    byLocation.set(location, { number, text, isNegated: false });
    if (sql[offset - 1] === '-') byLocation.set(location - 1, { number, text, isNegated: true });
  });
  return byLocation;
}

function hasSameFixedLiterals({ sheet, fixed }: SharedPlan, literals: readonly string[]): boolean {
  return fixed.every((number) => literals[number] === sheet.slots[sheet.firstText + number]);
}

function withParameters({ slots, firstText }: LiteralSheet, parameters: Row): Value[] {
  const values = slots.slice();
  for (let i = 0; i < firstText; i++) values[i] = parameters[i];
  return values;
}

/**
 * The values to run a shared plan with: the parameters, this text's literals, and the constants
 * folded from them. `undefined` if one fails or is null; the text is then compiled by itself.
 */
function valuesFor(
  cx: ExecutionContext,
  sheet: LiteralSheet,
  literals: readonly string[],
  parameters: Row,
): Row | undefined {
  const values = withParameters(sheet, parameters);
  for (let i = 0; i < literals.length; i++) values[sheet.firstText + i] = literals[i];
  const { frame } = cx;
  try {
    for (const { slot, operands, compute } of sheet.steps) {
      values[slot] =
        operands.length === 1
          ? compute(cx as never, values[operands[0]])
          : compute(cx as never, ...operands.map((operand) => values[operand]));
      if (values[slot] === null) return undefined;
    }
    return values;
  } catch (error) {
    if (!(error instanceof SqlError) || error.is('query_canceled')) throw error;
    cx.frame = frame;
    return undefined;
  }
}

/** The statements of a text that is to be run once. */
export function statementsToRun(
  cx: ExecutionContext,
  sql: string,
  parameterTypes: readonly Oid[],
  origin: Origin,
): readonly ReadyStatement[] {
  const text = isCodeWatched() ? undefined : outlineOf(sql);
  if (!text) {
    const insert = isCodeWatched() ? undefined : literalRowsInsert(sql, origin);
    return insert ? [insert] : cachedStatements(cx, sql, parameterTypes, origin);
  }
  const key = `O${origin} ${parameterTypes.join()} ${text.outline}`;
  const known = cx.statements.get<Template>(key);
  const template = known ?? newTemplate(parseText(sql, origin));
  if (!known) cx.statements.set(key, template, sql);
  if (!template.node) return cachedStatements(cx, sql, parameterTypes, origin);
  const request = { key, sql, text, parameterTypes, origin };
  return [new TemplateStatement(request, template, template.node, !known)];
}

function newTemplate(statements: readonly ParsedStatement[]): Template {
  const isOneQuery = statements.length === 1 && isPlannable(statements[0].node);
  return {
    node: isOneQuery ? statements[0].node : undefined,
    plans: new Versions(),
    fixed: [],
    firstFixed: undefined,
  };
}

/*
 * JSON and YAML, laid out as PostgreSQL's EXPLAIN lays them out.
 */

/** A number that is printed with a fixed count of decimals. */
export class Decimal {
  constructor(
    private readonly value: number,
    private readonly digits: number,
  ) {}

  toString(): string {
    // From here on `toFixed` would give an exponent.
    return this.value < 1e21 ? this.value.toFixed(this.digits) : BigInt(this.value).toString();
  }
}

type Scalar = string | number | boolean | Decimal;
/** A field that is `undefined` is left out. */
export type Document =
  Scalar | readonly Document[] | { readonly [label: string]: Document | undefined };

function isScalar(value: Document): value is Scalar {
  return typeof value !== 'object' || value instanceof Decimal;
}

function isList(value: Document): value is readonly Document[] {
  return Array.isArray(value);
}

function scalarText(value: Scalar): string {
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}

function fieldsOf(value: Exclude<Document, Scalar | readonly Document[]>): [string, Document][] {
  return Object.entries(value).flatMap(([label, field]) =>
    field === undefined ? [] : [[label, field]],
  );
}

export function jsonText(value: Document, margin = ''): string {
  if (isScalar(value)) return scalarText(value);
  if (margin !== '' && isList(value) && value.length > 0 && value.every(isScalar))
    return `[${value.map(scalarText).join(', ')}]`;
  const inner = `${margin}  `;
  const items = isList(value)
    ? value.map((item) => jsonText(item, inner))
    : fieldsOf(value).map(([label, field]) => `"${label}": ${jsonText(field, inner)}`);
  const [open, close] = isList(value) ? '[]' : '{}';
  return `${open}${items.map((item) => `\n${inner}${item}`).join(',')}\n${margin}${close}`;
}

export function yamlLines(value: Document): string[] {
  if (isScalar(value)) return [scalarText(value)];
  if (isList(value))
    return value.flatMap((item) =>
      yamlLines(item).map((line, i) => (i === 0 ? '- ' : '  ') + line),
    );
  return fieldsOf(value).flatMap(([label, field]) =>
    isScalar(field)
      ? [`${label}: ${scalarText(field)}`]
      : [`${label}: `, ...yamlLines(field).map((line) => `  ${line}`)],
  );
}

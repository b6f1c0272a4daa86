// How time and memory grow with ten times the rows, or the tables.
import { basename } from 'node:path';
import { filesIn, measure, medians, type Measurement } from '../measuring.js';
import { duration, times, type Table } from '../table.js';

function growthRow(label: string, [small, large]: readonly Measurement[]): string[] {
  const memory = large.megabytes < 5 ? 'under 5 MB' : times(large.megabytes / small.megabytes);
  return [label, duration(small), duration(large), times(large.ms / small.ms), memory];
}

export async function* growth(rounds: number): AsyncIterable<Table> {
  const atSizes = (name: string, sizes: readonly string[]): Promise<Measurement[]> =>
    medians(sizes.map((size) => ({ rounds, run: () => measure('pgplume', name, size) })));
  const rows: string[][] = [];
  for (const file of filesIn('bench/growth'))
    rows.push(
      growthRow(
        basename(file, '.sql'),
        await atSizes('growth', [`${file},50000`, `${file},500000`]),
      ),
    );
  yield [['Rows', '50,000 rows', '500,000 rows', 'Time', 'Memory kept'], ...rows];
  yield [
    ['Schema', '200 tables', '2,000 tables', 'Time', 'Memory kept'],
    growthRow('creating tables', await atSizes('tables', ['200', '2000'])),
  ];
}

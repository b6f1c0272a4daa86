const SPELLINGS = {
  microsecond: 'us usec usecs usecond useconds microsecon',
  millisecond: 'ms msec msecs msecond mseconds millisecon',
  second: 's sec secs second seconds',
  minute: 'm min mins minute minutes',
  hour: 'h hr hrs hour hours',
  day: 'd day days',
  week: 'w week weeks',
  month: 'mon mons month months',
  quarter: 'qtr quarter',
  year: 'y yr yrs year years',
  decade: 'dec decs decade decades',
  century: 'c cent century centuries',
  millennium: 'mil mils millennia millennium',
  timezone: 'timezone',
  timezone_hour: 'timezone_h',
  timezone_minute: 'timezone_m',
} as const;

/** Only so many letters of a unit count. */
const SIGNIFICANT = 10;

export type Unit = keyof typeof SPELLINGS;

let units: Map<string, Unit> | undefined;

export function findUnit(lowerCaseName: string): Unit | undefined {
  units ??= new Map(
    Object.entries(SPELLINGS).flatMap(([unit, words]) =>
      words.split(' ').map((word) => [word, unit as Unit] as const),
    ),
  );
  return units.get(lowerCaseName.slice(0, SIGNIFICANT));
}

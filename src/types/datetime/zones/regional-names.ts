/** What some part of the world calls one standard offset, and the daylight-saving time an hour ahead of it. */
export interface RegionalName {
  readonly offset: number;
  readonly standard: string;
  readonly daylight?: string;
}

const NORTH_AMERICA = 'NST/NDT -3.5,AST/ADT -4,EST/EDT -5,CST/CDT -6,MST/MDT -7,PST/PDT -8,AKST/AKDT -9,HST/HDT -10';
const EUROPE = 'WET/WEST 0,CET/CEST 1,EET/EEST 2';

/**
 * `Intl` knows each zone's offsets but not the abbreviations of the IANA database. The first pattern that matches a
 * zone gives its names; any other offset is known by its number, as `-03` is.
 */
const REGIONS: readonly (readonly [pattern: string, names: string])[] = [
  ['Argentina|Buenos_Aires|Cordoba|Mendoza|Catamarca|Jujuy|Araguaina|Asuncion|Bahia$|Belem|Boa_Vista|Bogota', ''],
  ['Campo_Grande|Caracas|Cayenne|Coyhaique|Cuiaba|Eirunepe|Fortaleza|Guayaquil|Guyana|La_Paz|Lima|Maceio|Manaus', ''],
  ['Miquelon|Montevideo|Noronha|Paramaribo|Porto_Velho|Punta_Arenas|Recife|Rio_Branco|Santarem|Santiago|Sao_Paulo', ''],
  ['Godthab|Nuuk|Scoresbysund|Casablanca|El_Aaiun|Astrakhan|Samara|Saratov|Ulyanovsk', ''],
  ['Havana', 'CST/CDT -5'],
  ['London|Jersey|Guernsey|Isle_of_Man', 'GMT/BST 0'],
  ['Dublin', 'GMT/IST 0'],
  ['Danmarkshavn|Reykjavik|St_Helena', 'GMT 0'],
  ['^America/|Bermuda|Honolulu|^[ECMP]ST', NORTH_AMERICA],
  ['Moscow|Simferopol|Kirov|Volgograd', 'MSK/MSD 3,MSK 4,EET/EEST 2'],
  ['^Europe/|^Arctic/|Canary|Faeroe|Faroe|Madeira|Algiers|Ceuta|Tunis|Tripoli|Cairo|^[CEMW]ET$', EUROPE],
  ['Amman|Beirut|Damascus|Famagusta|Gaza|Hebron|Nicosia', 'EET/EEST 2'],
  ['Johannesburg|Maseru|Mbabane', 'SAST/SAST 2'],
  ['^Africa/|Antananarivo|Comoro|Mayotte', 'GMT 0,WAT 1,CAT/CAST 2,EAT 3'],
  ['Jerusalem', 'IST/IDT 2'],
  ['Karachi', 'PKT/PKST 5'],
  ['Calcutta|Kolkata', 'IST 5.5'],
  ['Jakarta|Pontianak|Makassar|Jayapura', 'WIB 7,WITA 8,WIT 9'],
  ['Shanghai|Taipei|Macau', 'CST/CDT 8'],
  ['Hong_Kong', 'HKT/HKST 8'],
  ['Manila', 'PST/PDT 8'],
  ['Tokyo', 'JST/JDT 9'],
  ['Seoul|Pyongyang', 'KST/KDT 9,KST/KDT 8.5'],
  ['Lord_Howe', ''],
  ['^Australia/|Macquarie', 'AWST/AWDT 8,ACST/ACDT 9.5,AEST/AEDT 10'],
  ['Auckland|McMurdo', 'NZST/NZDT 12'],
  ['Guam|Saipan', 'ChST 10'],
  ['Pago_Pago|Midway', 'SST -11'],
];

export function regionalNames(zoneId: string): RegionalName[] {
  const names = REGIONS.find(([pattern]) => new RegExp(pattern).test(zoneId))?.[1];
  if (!names) return [];
  return names.split(',').map((entry) => {
    const [pair, hours] = entry.split(' ');
    const [standard, daylight] = pair.split('/');
    return { offset: Number(hours) * 3600, standard, daylight };
  });
}

/**
 * PostgreSQL's default set of abbreviations. Each entry is an offset in minutes east, then its
 * names.
 */
export const STANDARD_ABBREVIATIONS = `
  -600 HST TAHT, -570 MART, -540 AKST GAMT, -480 PST, -420 MST, -360 CST GALT, -300 ACT COT EST PET,
  -240 AMT AST BOT, -210 NFT NST, -180 BRA BRT GFT PMST UYT WGT, -120 FNT, -60 AZOT EGT,
  0 GMT UCT UT UTC WET Z ZULU, 60 CET MET MEZ WAT, 120 EET IST SAST, 180 EAT FET, 210 IRT, 240 MUT RET SCT, 270 AFT,
  300 MVT PKT TFT TJT UZT, 345 NPT, 360 ALMT BDT BTT XJT, 390 MMT, 420 CXT ICT WAST,
  480 AWST BNT BORT CCT HKT MYT PHT, 525 ACWST, 540 JAYT JST KST PWT, 570 ACST CAST,
  600 AEST CHUT DDUT LIGT MPT PGT TRUT YAPT, 630 LHST, 660 PONT VUT, 720 FJT GILT MHT NZST NZT TVT WAKT WFT,
  765 CHAST, 780 TOT`;

export const DAYLIGHT_ABBREVIATIONS = `
  -480 AKDT, -420 PDT, -360 MDT, -300 CDT, -240 EDT, -180 ADT CLST PYST, -150 NDT, -120 BRST PMDT UYST WGST,
  -60 FNST, 0 AZOST EGST, 60 BST WETDST, 120 BDST CEST CETDST MEST MESZ METDST, 180 EEST EETDST IDT, 240 MSD,
  300 MUST, 360 KGST PKST UZST YEKST, 420 ALMST, 480 WADT, 540 AWSST ULAST WDT, 600 KDT, 630 ACDT ACSST CADT SADT,
  660 AEDT AESST, 780 FJST NZDT, 825 CHADT`;

/** These have meant different offsets over the years, and follow a zone. */
export const MOVING_ABBREVIATIONS = `
  America/Argentina/Buenos_Aires ARST ART, America/Asuncion PYT, America/Caracas VET, America/Guyana GYT,
  America/Santiago CLT, Antarctica/Davis DAVT, Antarctica/Mawson MAWT, Asia/Anadyr ANAST ANAT, Asia/Ashgabat TMT,
  Asia/Baku AZST AZT, Asia/Bishkek KGT, Asia/Colombo LKT, Asia/Irkutsk IRKST IRKT, Asia/Kamchatka PETST PETT,
  Asia/Krasnoyarsk KRAST KRAT, Asia/Magadan MAGST MAGT, Asia/Novosibirsk NOVST NOVT, Asia/Omsk OMSST OMST,
  Asia/Singapore SGT, Asia/Tbilisi GEST GET, Asia/Ulaanbaatar ULAT, Asia/Vladivostok VLAST VLAT,
  Asia/Yakutsk YAKST YAKT, Asia/Yekaterinburg YEKT, Asia/Yerevan AMST, Atlantic/Stanley FKST FKT,
  Australia/Lord_Howe LHDT, Europe/Moscow MSK, Europe/Volgograd VOLT, Indian/Chagos IOT, Pacific/Easter EASST EAST,
  Pacific/Fakaofo TKT, Pacific/Kiritimati LINT, Pacific/Kosrae KOST, Pacific/Niue NUT, Pacific/Rarotonga CKT`;

import { arrayComparison } from './arrays/comparison.js';
import { arrayConstruction } from './arrays/construction.js';
import { arrayInspection } from './arrays/inspection.js';
import { arrayRearrangement } from './arrays/rearrangement.js';
import { arraySearch } from './arrays/search.js';
import { ages } from './datetime/age.js';
import { datetimeArithmetic } from './datetime/arithmetic.js';
import { datetimeComparison } from './datetime/comparison.js';
import { datetimeConstruction } from './datetime/construction.js';
import { datetimeConversion } from './datetime/conversion.js';
import { currentTime } from './datetime/current.js';
import { datetimeExtraction } from './datetime/extraction.js';
import { datetimeFormatting } from './datetime/formatting.js';
import { datetimeTruncation } from './datetime/truncation.js';
import { zoneViews } from './datetime/zone-views.js';
import type { Family } from './declare.js';
import { jsonAggregates } from './json/aggregates.js';
import { jsonConstruction } from './json/construction.js';
import { jsonEditing } from './json/editing.js';
import { jsonExtraction } from './json/extraction.js';
import { jsonbOperators } from './json/jsonb-operators.js';
import { jsonPopulation } from './json/population.js';
import { sqlJsonSyntax } from './json/sql-syntax.js';
import { rangeFunctions } from './ranges/functions.js';
import { rangePredicates } from './ranges/predicates.js';
import { recordComparison } from './records/comparison.js';
import { recordConversion } from './records/conversion.js';
import { unsupportedFeatures } from './unsupported-features.js';

export const STRUCTURED_FAMILIES: readonly Family[] = [
  arrayComparison,
  arrayConstruction,
  arrayInspection,
  arrayRearrangement,
  arraySearch,
  ages,
  datetimeArithmetic,
  datetimeComparison,
  datetimeConstruction,
  datetimeConversion,
  currentTime,
  datetimeExtraction,
  datetimeFormatting,
  datetimeTruncation,
  zoneViews,
  jsonAggregates,
  jsonConstruction,
  jsonEditing,
  jsonExtraction,
  jsonbOperators,
  jsonPopulation,
  sqlJsonSyntax,
  rangeFunctions,
  rangePredicates,
  recordComparison,
  recordConversion,
  unsupportedFeatures,
];

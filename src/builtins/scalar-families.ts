import { exactAggregates } from './aggregates/exact.js';
import { generalAggregates } from './aggregates/general.js';
import { internalStates } from './aggregates/internal-states.js';
import { orderedSetAggregates } from './aggregates/ordered-set.js';
import { floatAggregates } from './aggregates/statistics.js';
import { bitStrings } from './binary/bits.js';
import { byteStrings } from './binary/bytea.js';
import { characterEncodings } from './binary/character-encodings.js';
import { digests } from './binary/digests.js';
import { binaryEncodings } from './binary/encodings.js';
import { representations } from './binary/representations.js';
import { booleans } from './booleans.js';
import type { Family } from './declare.js';
import { enums } from './enums.js';
import { hashing } from './hashing/functions.js';
import { networkAddresses } from './network/inet.js';
import { macAddresses } from './network/macaddr.js';
import { buckets } from './numbers/buckets.js';
import { floatFunctions } from './numbers/float-functions.js';
import { floats } from './numbers/floats.js';
import { numericIdentifiers } from './numbers/identifiers.js';
import { frameOffsets } from './numbers/in-range.js';
import { integers } from './numbers/integers.js';
import { money } from './numbers/money.js';
import { numerics } from './numbers/numerics.js';
import { randomNumbers } from './numbers/random.js';
import { series } from './numbers/series.js';
import { sizes } from './numbers/sizes.js';
import { numberFormatting } from './numbers/to-char.js';
import { regularExpressions } from './regex/functions.js';
import { textComposing } from './text/composing.js';
import { likePatterns } from './text/like.js';
import { textOperators } from './text/operators.js';
import { identifierParsing } from './text/parse-ident.js';
import { textSearching } from './text/searching.js';
import { strings } from './text/strings.js';
import { unicode } from './text/unicode.js';
import { uuids } from './uuids.js';

export const SCALAR_FAMILIES: readonly Family[] = [
  booleans,
  integers,
  floats,
  floatFunctions,
  numerics,
  money,
  numericIdentifiers,
  buckets,
  series,
  frameOffsets,
  sizes,
  randomNumbers,
  numberFormatting,
  textOperators,
  strings,
  textSearching,
  textComposing,
  identifierParsing,
  unicode,
  likePatterns,
  regularExpressions,
  byteStrings,
  bitStrings,
  binaryEncodings,
  characterEncodings,
  digests,
  hashing,
  representations,
  uuids,
  networkAddresses,
  macAddresses,
  enums,
  generalAggregates,
  exactAggregates,
  floatAggregates,
  internalStates,
  orderedSetAggregates,
];

import { md5, sha1 } from '@noble/hashes/legacy';
import { bytesToHex } from '@noble/hashes/utils';
import { stampedUuid } from '../../builtins/uuids.js';
import { arrayFromBytes, decodeHex, utf8Bytes } from '../../types/bytea.js';

/** Versions 3 and 5 make a UUID by hashing a namespace and a name. */
export function nameBased(version: 3 | 5): (namespace: string, name: string) => string {
  const hash = version === 3 ? md5 : sha1;
  return (namespace, name) => {
    const bytes = decodeHex(namespace.replaceAll('-', '')) + utf8Bytes(name);
    return stampedUuid(bytesToHex(hash(arrayFromBytes(bytes))), version);
  };
}

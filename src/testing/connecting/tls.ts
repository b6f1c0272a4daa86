import { isIP } from 'node:net';
import {
  checkServerIdentity,
  type ConnectionOptions,
  type PeerCertificate,
  type SecureVersion,
} from 'node:tls';
import type { Destination } from './destination.js';
import { contentsIfAny, userFile } from './user-files.js';

/** For each attempt that an `sslmode` allows, in order, whether it is encrypted. */
export function encryptionAttempts({ parameters }: Destination): boolean[] {
  switch (parameters.get('sslmode')) {
    case 'disable':
      return [false];
    case 'allow':
      return [false, true];
    case 'prefer':
      return [true, false];
    default:
      return [true];
  }
}

/** Unlike Node.js, libpq also finds an IP address among the certificate's names. */
function nameMismatch(host: string, certificate: PeerCertificate): Error | undefined {
  const names = certificate.subjectaltname?.split(', ') ?? [];
  const hasAddresses = names.some((name) => name.startsWith('IP Address:'));
  const isNamed =
    names.includes(`DNS:${host}`) || (!hasAddresses && certificate.subject.CN === host);
  return isIP(host) && isNamed ? undefined : checkServerIdentity(host, certificate);
}

function versionCalled(text: string | undefined): SecureVersion | undefined {
  return text ? (`TLSv${text.slice('TLSv'.length)}` as SecureVersion) : undefined;
}

/**
 * As in libpq, a root certificate that exists is used in every mode. Where libpq would fail for
 * lack of one, `verify-full` trusts the public authorities, as if `sslrootcert=system` were given.
 */
export function tlsOptions(
  { parameters, variables }: Destination,
  host: string,
): ConnectionOptions {
  const pathOf = (parameter: string, usual: string): string =>
    parameters.get(parameter) || userFile(variables, `.postgresql/${usual}`, usual);
  const mode = parameters.get('sslmode');
  const root = pathOf('sslrootcert', 'root.crt');
  const ca = root === 'system' || mode === 'no-verify' ? undefined : contentsIfAny(root);
  const mayUsePublicRoots =
    mode === 'verify-full' && (root === 'system' || !parameters.get('sslrootcert'));
  const mustVerify = mode === 'verify-ca' || mode === 'verify-full';
  if (mustVerify && !ca && !mayUsePublicRoots)
    throw new Error(`root certificate file "${root}" does not exist, or is empty`);
  const cert =
    parameters.get('sslcertmode') === 'disable'
      ? undefined
      : contentsIfAny(pathOf('sslcert', 'postgresql.crt'));
  const keyPath = pathOf('sslkey', 'postgresql.key');
  const key = cert && contentsIfAny(keyPath);
  if (cert && !key) throw new Error(`certificate present, but not private key file "${keyPath}"`);
  return {
    ca,
    crl: ca && contentsIfAny(pathOf('sslcrl', 'root.crl')),
    cert,
    key,
    passphrase: parameters.get('sslpassword'),
    servername: isIP(host) || parameters.get('sslsni') === '0' ? undefined : host,
    minVersion: versionCalled(parameters.get('ssl_min_protocol_version')),
    maxVersion: versionCalled(parameters.get('ssl_max_protocol_version')),
    rejectUnauthorized: mustVerify || ca !== undefined,
    checkServerIdentity: (_, certificate) =>
      mode === 'verify-full' ? nameMismatch(host, certificate) : undefined,
  };
}

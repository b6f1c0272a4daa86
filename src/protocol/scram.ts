import { createHash, createHmac, pbkdf2Sync, randomBytes, timingSafeEqual } from 'node:crypto';
import type { Channel, Steps } from './channel.js';
import { violation, type Fields } from './message-reader.js';

const MECHANISM = 'SCRAM-SHA-256';
const ITERATIONS = 4096;
const REQUEST = { sasl: 10, saslContinue: 11, saslFinal: 12 } as const;

const hmac = (key: Buffer, text: string): Buffer => createHmac('sha256', key).update(text).digest();
const sha256 = (bytes: Buffer): Buffer => createHash('sha256').update(bytes).digest();

/**
 * The server's side of SCRAM-SHA-256 (RFC 5802 and 7677) for one password, without channel binding.
 */
export class ScramVerifier {
  private readonly salt = randomBytes(16);
  private readonly storedKey: Buffer;
  private readonly serverKey: Buffer;

  constructor(password: string) {
    const salted = pbkdf2Sync(password.normalize('NFKC'), this.salt, ITERATIONS, 32, 'sha256');
    this.storedKey = sha256(hmac(salted, 'Client Key'));
    this.serverKey = hmac(salted, 'Server Key');
  }

  /** Whether the client proves that it knows the password. */
  *challenge(channel: Channel): Steps<boolean> {
    const { out } = channel;
    out.begin('R').int32(REQUEST.sasl).string(MECHANISM).byte(0).end();
    const initial = yield* response(channel);
    if (initial.string() !== MECHANISM)
      throw violation('client selected an invalid SASL authentication mechanism');
    const [, header, clientFirst, clientNonce] = parts(
      /^([ny],,)(n=[^,]*,r=([!-+\--~]+)(?:,.*)?)$/,
      initial.value(),
    );

    const nonce = clientNonce + randomBytes(18).toString('base64');
    const serverFirst = `r=${nonce},s=${this.salt.toString('base64')},i=${ITERATIONS}`;
    out.begin('R').int32(REQUEST.saslContinue).text(serverFirst).end();
    const final = (yield* response(channel)).bytes();
    const [, clientFinal, binding, echoed, proof] = parts(
      /^(c=([^,]*),r=([^,]*)(?:,.*)?),p=([\w+/]{43}=)$/,
      final,
    );
    if (binding !== Buffer.from(header).toString('base64') || echoed !== nonce)
      throw violation('invalid SCRAM response');

    const exchange = `${clientFirst},${serverFirst},${clientFinal}`;
    const signature = hmac(this.storedKey, exchange);
    const clientKey = Buffer.from(
      Buffer.from(proof, 'base64').map((byte, i) => byte ^ signature[i]),
    );
    if (!timingSafeEqual(sha256(clientKey), this.storedKey)) return false;
    out
      .begin('R')
      .int32(REQUEST.saslFinal)
      .text(`v=${hmac(this.serverKey, exchange).toString('base64')}`)
      .end();
    return true;
  }
}

function* response(channel: Channel): Steps<Fields> {
  const { type, fields } = yield* channel.message(false);
  if (type !== 'p')
    throw violation(`expected SASL response, got message type ${type.charCodeAt(0)}`);
  return fields;
}

function parts(pattern: RegExp, message: Buffer | null): RegExpExecArray {
  const match = pattern.exec(message?.toString() ?? '');
  if (!match) throw violation('malformed SCRAM message');
  return match;
}

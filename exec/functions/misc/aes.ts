/** AES, in Spark's layout: the initialization vector, the cipher text, and for GCM the tag. */
import type { CipherGCMTypes } from 'node:crypto';
import { TsqlError } from '../../../planner/errors.js';
import { type Family, scalar, t, takes, tryVariant } from '../define.js';
import { loadCrypto } from '../hash/crypto.js';

type Crypto = ReturnType<typeof loadCrypto>;

interface Scheme {
  readonly mode: string;
  readonly padding: string;
  readonly ivBytes: number;
  readonly tagBytes: number;
}

const SCHEMES: readonly Scheme[] = [
  { mode: 'GCM', padding: 'NONE', ivBytes: 12, tagBytes: 16 },
  { mode: 'CBC', padding: 'PKCS', ivBytes: 16, tagBytes: 0 },
  { mode: 'ECB', padding: 'PKCS', ivBytes: 0, tagBytes: 0 },
];
const KEY_BYTES = [16, 24, 32];
const NO_BYTES = new Uint8Array();

interface Secret {
  readonly scheme: Scheme;
  readonly key: Uint8Array;
  /** Data that GCM authenticates and does not encrypt. */
  readonly aad: Uint8Array;
}

function schemeFor(mode: string, padding: string): Scheme {
  const scheme = SCHEMES.find((one) => one.mode === mode.toUpperCase());
  if (scheme && ['DEFAULT', scheme.padding].includes(padding.toUpperCase())) return scheme;
  throw new TsqlError('UNSUPPORTED_FEATURE.AES_MODE', {
    message: `AES has no mode ${mode} with the padding ${padding}.`,
    hint: 'Use GCM with NONE, or CBC or ECB with PKCS.',
  });
}

function algorithmOf({ scheme, key, aad }: Secret): CipherGCMTypes {
  if (!KEY_BYTES.includes(key.length)) {
    throw new TsqlError('INVALID_PARAMETER_VALUE.AES_KEY_LENGTH', {
      message: `An AES key has 16, 24 or 32 bytes, not ${key.length}.`,
    });
  }
  if (aad.length > 0 && scheme.tagBytes === 0) {
    throw new TsqlError('UNSUPPORTED_FEATURE.AES_MODE_AAD', { message: `${scheme.mode} takes no authenticated data.` });
  }
  return `aes-${8 * key.length}-${scheme.mode.toLowerCase()}` as CipherGCMTypes;
}

function encrypt(crypto: Crypto, plain: Uint8Array, secret: Secret, givenIv: Uint8Array): Uint8Array {
  const { scheme, key, aad } = secret;
  const algorithm = algorithmOf(secret);
  if (givenIv.length > 0 && givenIv.length !== scheme.ivBytes) {
    throw new TsqlError(scheme.ivBytes ? 'INVALID_PARAMETER_VALUE.AES_IV_LENGTH' : 'UNSUPPORTED_FEATURE.AES_MODE_IV', {
      message: `${scheme.mode} takes an initialization vector of ${scheme.ivBytes} bytes, not ${givenIv.length}.`,
    });
  }
  const iv = givenIv.length > 0 ? givenIv : crypto.randomBytes(scheme.ivBytes);
  const cipher = crypto.createCipheriv(algorithm, key, iv);
  if (aad.length > 0) cipher.setAAD(aad);
  return Buffer.concat([iv, cipher.update(plain), cipher.final(), scheme.tagBytes ? cipher.getAuthTag() : NO_BYTES]);
}

function decrypt(crypto: Crypto, sealed: Uint8Array, secret: Secret): Uint8Array {
  const { scheme, key, aad } = secret;
  const algorithm = algorithmOf(secret);
  const tagStart = Math.max(sealed.length - scheme.tagBytes, scheme.ivBytes);
  if (scheme.tagBytes === 0 && sealed.length === scheme.ivBytes) return NO_BYTES;
  try {
    const options = scheme.tagBytes ? { authTagLength: scheme.tagBytes } : undefined;
    const decipher = crypto.createDecipheriv(algorithm, key, sealed.subarray(0, scheme.ivBytes), options);
    if (scheme.tagBytes) decipher.setAuthTag(sealed.subarray(tagStart)).setAAD(aad);
    return Buffer.concat([decipher.update(sealed.subarray(scheme.ivBytes, tagStart)), decipher.final()]);
  } catch (cause) {
    throw new TsqlError('INVALID_PARAMETER_VALUE.AES_CRYPTO_ERROR', {
      message: 'The value cannot be decrypted: the key or the mode is wrong, or the value is damaged.',
      hint: 'try_aes_decrypt gives NULL for such values.',
      cause,
    });
  }
}

const common = [t.binary, t.binary, t.optional(t.string, 'GCM'), t.optional(t.string, 'DEFAULT')] as const;
const optionalBytes = t.optional(t.binary, NO_BYTES);

export const aesFunctions: Family = [
  scalar(
    'aes_encrypt',
    'Encrypts bytes with a key. Then come the mode, the padding, an initialization vector and authenticated data.',
    [
      takes(...common, optionalBytes, optionalBytes)
        .gives(t.binary)
        // A folded or shared call would use one initialization vector for many rows.
        .volatile()
        .prepare(() => {
          const crypto = loadCrypto();
          return (plain, key, mode, padding, iv, aad) =>
            encrypt(crypto, plain, { scheme: schemeFor(mode, padding), key, aad }, iv);
        }),
    ],
  ),
  scalar('aes_decrypt', 'Undoes `aes_encrypt`, given the key, the mode, the padding and the authenticated data.', [
    takes(...common, optionalBytes)
      .gives(t.binary)
      .prepare(() => {
        const crypto = loadCrypto();
        return (sealed, key, mode, padding, aad) =>
          decrypt(crypto, sealed, { scheme: schemeFor(mode, padding), key, aad });
      }),
  ]),
  tryVariant('try_aes_decrypt', 'aes_decrypt'),
];

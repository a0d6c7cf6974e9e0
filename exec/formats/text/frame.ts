/** Making one text file of the encoded pieces, in the encoding that was asked for. */
import { TsqlError } from '../../../planner/errors.js';
import type { Encoding, Framer } from '../format.js';
import { isUtf8Name, loadCodec } from './encoding.js';
import { unknownOptions, type OptionNames } from './options.js';

export interface Frame {
  readonly start?: string;
  /** The bytes that the first row loses. */
  readonly skip?: number;
  readonly finish?: string;
}

type Transcode = (utf8: Uint8Array) => Uint8Array;

export function checkWritingOptions({ options }: Encoding, names: OptionNames): void {
  const [message] = unknownOptions(options, names);
  if (message) throw new TsqlError('INVALID_OPTIONS', { message });
}

export async function textFramer({ options }: Encoding, { start = '', skip = 0, finish = '' }: Frame): Promise<Framer> {
  const name = options.get('encoding') ?? options.get('charset') ?? 'UTF-8';
  const transcode: Transcode = isUtf8Name(name) ? (utf8) => utf8 : await transcoder(name);
  let toSkip = skip;
  return {
    start: () => [transcode(Buffer.from(start))],
    add({ bytes }) {
      const kept = bytes.subarray(toSkip);
      toSkip = 0;
      return [transcode(kept)];
    },
    finish: () => [transcode(Buffer.from(finish))],
  };
}

async function transcoder(name: string): Promise<Transcode> {
  const { encoder, decoder } = await loadCodec(name);
  return (utf8) => {
    const text = Buffer.from(utf8).toString();
    const encoded = encoder.write(text);
    if (/^(utf|ucs)/i.test(name) || decoder.write(encoded) === text) return encoded;
    throw new TsqlError('MALFORMED_CHARACTER_CODING', {
      message: `The result has characters that ${name} cannot hold.`,
      hint: 'Write it as UTF-8.',
    });
  };
}

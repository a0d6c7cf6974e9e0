/** Taking URLs apart, and the encoding of HTML forms. */
import { TsqlError } from '../../../planner/errors.js';
import { type Family, rememberLast, scalar, t, takes, tryVariant } from '../define.js';
import { Matcher } from '../regex/matcher.js';
import { parseUri, type Uri } from './uri.js';

function partOf(uri: Uri, part: string): string | undefined {
  switch (part) {
    case 'PROTOCOL':
      return uri.scheme;
    case 'AUTHORITY':
      return uri.authority;
    case 'USERINFO':
      return uri.userInfo;
    case 'HOST':
      return uri.host;
    case 'PATH':
      return uri.path;
    case 'QUERY':
      return uri.query;
    case 'FILE':
      return uri.query === undefined ? uri.path : `${uri.path}?${uri.query}`;
    case 'REF':
      return uri.fragment;
    default:
      return undefined;
  }
}

function urlReader(): (url: string, part: string, key: string | undefined) => string | null {
  // Spark takes the key as a regular expression.
  const matcherFor = rememberLast((key: string) => new Matcher(`(&|^)${key}=([^&]*)`));
  return (url, part, key) => {
    if (key !== undefined && part !== 'QUERY') return null;
    const text = partOf(parseUri(url) ?? refuse('INVALID_URL', `'${url}' is not a valid URL.`, 'try_parse_url'), part);
    if (text === undefined || key === undefined) return text ?? null;
    const match = matcherFor(key).first(text);
    return match && matcherFor(key).group(match, 2);
  };
}

function refuse(code: string, message: string, lenientFunction: string): never {
  throw new TsqlError(code, { message, hint: `${lenientFunction} gives NULL for such text.` });
}

function encode(text: string): string {
  return new URLSearchParams([['', text]]).toString().slice('='.length);
}

function decode(text: string): string {
  if (/%(?![\da-f]{2})/i.test(text)) {
    refuse('CANNOT_DECODE_URL', `'${text}' has a % without two hexadecimal digits after it.`, 'try_url_decode');
  }
  const unescape = (escapes: string): string => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString();
  return text.replaceAll('+', ' ').replace(/(?:%..)+/g, unescape);
}

export const urlFunctions: Family = [
  scalar(
    'parse_url',
    "A URL's PROTOCOL, AUTHORITY, USERINFO, HOST, PATH, QUERY, FILE or REF, or one key of its query.",
    [takes(t.string, t.string, t.optional(t.string)).gives(t.string).failsOnlyInAnsi().prepare(urlReader)],
  ),
  tryVariant('try_parse_url', 'parse_url'),
  scalar('url_encode', 'Escapes a string as HTML forms do.', [takes(t.string).gives(t.string).total().compute(encode)]),
  scalar('url_decode', 'Undoes `url_encode`.', [takes(t.string).gives(t.string).compute(decode)]),
  tryVariant('try_url_decode', 'url_decode'),
];

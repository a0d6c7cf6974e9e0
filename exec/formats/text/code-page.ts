/** Guessing a legacy code page. Its libraries are large, so this module is loaded only for a file that needs it. */
import { analyse } from 'chardet';
import iconv from 'iconv-lite';

const WESTERN = 'windows-1252';
const MOST_FIELDS = 5000;
/** chardet counts common letters, and needs about this many bytes to tell one language from another. */
const ENOUGH_BYTES = 200;

/** What a few words look like in each code page when it is the right one. */
const TELLS: readonly (readonly [string, RegExp])[] = [
  ['windows-1251', /^(?:[А-ЯЁ]?[а-яё]+(?![А-яЁё])|[ -@№«»])+$/],
  ['Shift_JIS', /^[^\uff61-\uff9f]*[\u3041-\u30ff][^\uff61-\uff9f]*$/],
  ['EUC-KR', /^[ -~\uac00-\ud7a3]+$/],
  ['GBK', /^[ -~\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]+$/],
];

export function likeliestCodePage(sample: Buffer): string {
  // Numbers and separators say nothing about the language, and would drown the few words that do.
  const fields = sample.toString('latin1').split(/[,;\t"\r\n]/);
  const telling = fields.filter((field) => /[\x80-\xff]/.test(field)).slice(0, MOST_FIELDS);
  const text = Buffer.from(telling.join(' '), 'latin1');
  const decodes = (name: string): boolean => iconv.encodingExists(name) && !iconv.decode(text, name).includes('\ufffd');
  if (decodes(WESTERN) && looksWestern(iconv.decode(text, WESTERN))) return WESTERN;
  const tells = text.length < ENOUGH_BYTES && !/[a-z][\x80-\xff][a-z]/.test(telling.join()) ? TELLS : [];
  const found =
    tells.find(([name, tell]) => decodes(name) && tell.test(iconv.decode(text, name)))?.[0] ??
    analyse(text).find(({ name }) => !name.startsWith('UTF') && decodes(name))?.name;
  return found === undefined || found === 'ISO-8859-1' ? WESTERN : found;
}

/** Mostly ASCII letters, with here and there an accent or a sign that western European text really uses. */
function looksWestern(text: string): boolean {
  return !/[\u0080-\uffff]{3}|[¹³¾¼¥¯ƒ][a-z]|[a-z][¹¾¼¿¥¯]|ƒ.ƒ/i.test(text);
}

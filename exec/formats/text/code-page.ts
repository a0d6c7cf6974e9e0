/** Guessing a legacy code page. Its libraries are large, so this module is loaded only for a file that needs it. */
import { analyse } from 'chardet';
import iconv from 'iconv-lite';

const WESTERN = 'windows-1252';
const MOST_FIELDS = 5000;

export function likeliestCodePage(sample: Buffer): string {
  // Numbers and separators say nothing about the language, and would drown the few words that do.
  const fields = sample.toString('latin1').split(/[,;\t"\r\n]/);
  const telling = fields.filter((field) => /[\x80-\xff]/.test(field)).slice(0, MOST_FIELDS);
  const text = Buffer.from(telling.join(' '), 'latin1');
  const decodes = (name: string): boolean => iconv.encodingExists(name) && !iconv.decode(text, name).includes('\ufffd');
  if (looksWestern(text) && decodes(WESTERN)) return WESTERN;
  const found = analyse(text).find(({ name }) => !name.startsWith('UTF') && decodes(name))?.name;
  return found === undefined || found === 'ISO-8859-1' ? WESTERN : found;
}

/** Mostly ASCII letters, with here and there an accent or a sign that western European text really uses. */
function looksWestern(text: Buffer): boolean {
  const decoded = iconv.decode(text, WESTERN);
  return !/[^\0-\x7f]{3}|[¹³¾¼¥¯ðþÐÞ][a-z]|[a-z][¹³¾¼¿¥¯]/.test(decoded);
}

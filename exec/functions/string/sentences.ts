/** Splits prose by the rules of Java's BreakIterator, which differ from those of Intl.Segmenter. */
import { notImplemented } from '../../../planner/errors.js';
import { type Family, scalar, t, takes } from '../define.js';

const CLOSERS = String.raw`\p{Pe}\p{Pf}"'`;
const IDEOGRAPHS = [String.raw`\p{sc=Han}`, String.raw`\p{sc=Hiragana}`, String.raw`\p{sc=Katakana}ー`];

/** A full stop ends a sentence only before a space, and only if no small letter or digit follows. */
const SENTENCE_END = String.raw`[!?。！？][!?。！？.${CLOSERS}]*\s*|[.．][${CLOSERS}]*\s+(?![\s\p{Ll}\p{N}.!?])|\u2029`;

const LETTERS = String.raw`(?:(?![${IDEOGRAPHS.join('')}])\p{L}\p{M}*)+`;
const WORD = String.raw`${LETTERS}(?:[\p{Pd}\p{Pc}\u00ad\u2027"'.]${LETTERS})*`;
const NUMBER = String.raw`\p{N}+(?:["',.\u066b]\p{N}+)*`;
const TOKEN = [
  String.raw`(?:${WORD}|[\p{Sc}#.]?(?=\p{N}))(?:${NUMBER}${WORD})*(?:${NUMBER}[%&¢‰]?)?`,
  ...IDEOGRAPHS.map((script) => `[${script}]+`),
].join('|');

function sentenceSplitter(): (text: string, language: string | null) => string[][] {
  const [ends, tokens] = [new RegExp(SENTENCE_END, 'gu'), new RegExp(TOKEN, 'gu')];
  const wordsOf = (sentence: string): string[] =>
    (sentence.match(tokens) ?? []).filter((token) => /^[\p{L}\p{Nd}]/u.test(token));
  return (text, language) => {
    if (language?.toLowerCase() === 'th') throw notImplemented('sentences in Thai');
    const starts = [0, ...Array.from(text.matchAll(ends), (end) => end.index + end[0].length)];
    return starts.filter((start) => start < text.length).map((start, i) => wordsOf(text.slice(start, starts[i + 1])));
  };
}

const localePart = t.optional(t.nullable(t.string), '');

export const sentenceFunctions: Family = [
  scalar('sentences', 'Splits text into sentences, each an array of words.', [
    takes(t.string, localePart, localePart)
      .gives(t.arrayOf(t.arrayOf(t.string)))
      .prepare(sentenceSplitter),
  ]),
];

/** Transformers that are written in Python or Scala, and run on PySpark. */
import type { DataFrame } from '../../../dataframe/dataframe.js';
import type { Context } from '../../model.js';
import { at } from '../../origin.js';
import type { SparkCall, SparkCode } from '../../pyspark/pyspark.js';
import type { Attributes } from '../attributes.js';
import { readOptions } from './options.js';
import { inFile, inline, type Text } from './text.js';
import { viewName, type ApplyToMany, type ApplyToOne } from './transformer.js';

type Language = SparkCode['language'];
type Transform = (call: Omit<SparkCall, 'code'>, context: Context) => Promise<Map<string, DataFrame>>;

/** The deprecated `transformer` says `pythonCode` and `pythonFile` for `code` and `file`. */
function readText(attributes: Attributes, language: Language): Text {
  const [file, code] = attributes.get('type') ? ['file', 'code'] : [`${language}File`, `${language}Code`];
  const path = attributes.get(file);
  attributes.ignore(code);
  return path ? inFile(path) : inline(attributes.require(code));
}

function withoutMargins(text: string): string {
  return text.replace(/^[ \t]*\|/gm, '');
}

function readTransform(attributes: Attributes, language: Language): Transform {
  const source = readText(attributes, language);
  let code: SparkCode | undefined;
  return (call, context) =>
    at(source.origin, () => {
      code ??= { language, text: language === 'python' ? withoutMargins(source.text()) : source.text() };
      return context.pySpark.transform({ ...call, code }, context);
    });
}

export function sparkCodeToOne(attributes: Attributes, language: Language): ApplyToOne {
  const [transform, optionsFor] = [readTransform(attributes, language), readOptions(attributes)];
  return async (frame, call) => {
    // SDLB gives Python the id as it would name a view, and Scala the id itself.
    const dataObjectId = language === 'python' ? viewName(call.dataObjectId) : call.dataObjectId;
    const inputs = new Map([[dataObjectId, frame]]);
    const [result] = (await transform({ inputs, options: await optionsFor(call), dataObjectId }, call)).values();
    return result;
  };
}

export function sparkCodeToMany(attributes: Attributes, language: Language): ApplyToMany {
  const [transform, optionsFor] = [readTransform(attributes, language), readOptions(attributes)];
  return async (datasets, call) => {
    const inputs = new Map(datasets.names.map((name) => [name, datasets.use(name)]));
    return transform({ inputs, options: await optionsFor(call) }, call);
  };
}

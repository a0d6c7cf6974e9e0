/** `Create`: rows that are written in the file. */
import { TypeEvidence } from '../../../exec/formats/memory/infer-type.js';
import { schemaText } from '../type-text.js';
import type { Setting } from './setting.js';
import type { Reader } from './transform.js';

export function create(config: Setting): Reader {
  const elements = config.withKeys(['elements', 'reshuffle']).required('elements');
  const rows = rowsOf(elements);
  // A number that was written with a point makes a DOUBLE, even if it is 2.0.
  const samples = rowsOf(elements, (value) => (typeof value === 'number' ? 0.5 : value));
  return {
    kind: 'reader',
    read({ engine, warn }) {
      const evidence = new TypeEvidence('');
      for (const sample of samples) evidence.addFields(sample);
      return Promise.resolve(engine.createDataFrame(rows, schemaText(evidence.fieldTypes(warn))));
    },
  };
}

export function rowsOf(elements: Setting, convert?: (scalar: unknown) => unknown): object[] {
  return elements.list().map((it) => (it.isMapping ? (it.toJs(convert) as object) : { element: it.toJs(convert) }));
}

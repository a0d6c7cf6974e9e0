/** Some rows outside the heap, with an image for each column, so that a scan copies only the columns that it reads. */
import { INT, type DataType } from '../../../planner/types.js';
import type { Address } from '../../memory/heap.js';
import { readImage } from '../../vector/image.js';
import { dictionaryVector, type FlatVector, type Vector } from '../../vector/vector.js';

export interface Chunk<Held = Uint8Array> {
  readonly length: number;
  readonly columns: readonly StoredColumn<Held>[];
}

export interface StoredColumn<Held = Uint8Array> {
  /** Of the values; or with a dictionary, of the codes. */
  readonly image: Held;
  /** Neighbouring chunks often share one. */
  readonly dictionary?: Held;
  /** About what the column takes with a slot for each row. */
  readonly flatBytes: number;
}

export type Image = Uint8Array | FiledImage;

export interface FiledImage {
  readonly file: string;
  readonly offset: number;
  readonly length: number;
}

export function flatBytesOf({ columns }: Chunk<unknown>): number {
  return columns.reduce((total, column) => total + column.flatBytes, 0);
}

/** The same chunk, with its images held in another way. */
export function mapImages<From, To>({ length, columns }: Chunk<From>, map: (image: From) => To): Chunk<To> {
  return {
    length,
    columns: columns.map(({ image, dictionary, flatBytes }) => ({
      image: map(image),
      dictionary: dictionary === undefined ? undefined : map(dictionary),
      flatBytes,
    })),
  };
}

export function readVector(image: Address, type: DataType): FlatVector {
  return readImage(image, [type]).columns[0];
}

export function readCodes(image: Address, dictionary: FlatVector): Vector {
  const { data, length, validity } = readVector(image, INT);
  return dictionaryVector(dictionary, { rows: data, count: length }, { validity, recurring: true });
}

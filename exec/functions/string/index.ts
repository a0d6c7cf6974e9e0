import type { Family } from '../define.js';
import { buildingFunctions } from './build.js';
import { characterFunctions } from './characters.js';
import { declaredLengthFunctions } from './declared-length.js';
import { joiningFunctions } from './join.js';
import { printfFunctions } from './printf.js';
import { searchFunctions } from './search.js';
import { sentenceFunctions } from './sentences.js';
import { similarityFunctions } from './similarity.js';
import { substitutionFunctions } from './substitute.js';

export const stringFunctions: Family = [
  ...characterFunctions,
  ...searchFunctions,
  ...buildingFunctions,
  ...joiningFunctions,
  ...substitutionFunctions,
  ...similarityFunctions,
  ...sentenceFunctions,
  ...printfFunctions,
  ...declaredLengthFunctions,
];

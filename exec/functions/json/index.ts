import type { Family } from '../define.js';
import { jsonLookupFunctions } from './lookup.js';
import { typedJsonFunctions } from './typed.js';

export const jsonFunctions: Family = [...jsonLookupFunctions, ...typedJsonFunctions];

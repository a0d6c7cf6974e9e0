import { expect, test } from 'vitest';
import { selectActions } from '../../src/pipeline/sdlb/select-actions.js';

const ACTIONS = [
  { id: 'Load', feed: 'Stage', inputIds: ['ext'], outputIds: ['stg'], outputLayers: ['staging'] },
  { id: 'left', feed: 'compute', title: 'To the left', inputIds: ['stg'], outputIds: ['l'], outputLayers: ['int'] },
  { id: 'right', feed: 'compute', inputIds: ['stg'], outputIds: ['r', 'log'], outputLayers: ['int', undefined] },
  { id: 'report', inputIds: ['r'], outputIds: ['out'], outputLayers: [undefined] },
];

test.each([
  ['.*', 'Load left right'],
  ['STAGE,|ids:rep.*', 'Load report'],
  ['feeds:compute,&ids:l.*', 'left'],
  ['ids:.*,-compute,ids:left', 'Load left report'],
  ['names:to the.*', 'left'],
  ['layers:int|staging', 'Load left'],
  ['startFromActionIds:right', 'right report'],
  ['endWithActionIds:report', 'Load right report'],
  ['startFromDataObjectIds:ext', 'Load left right report'],
  ['endWithDataObjectIds:out,-ids:load', 'right report'],
])('%s selects %s', (selector, ids) => {
  expect(selectActions(ACTIONS, selector).map(({ id }) => id)).toEqual(ids.split(' '));
});

test.each([
  ['comput', 'selects no action. Did you mean `compute`?'],
  ['layer:int', 'Did you mean `layers`?'],
  ['*', "write '.*'"],
])('%s is refused', (selector, message) => {
  expect(() => selectActions(ACTIONS, selector)).toThrow(message);
});

import { GOALS, joinWorks } from '../db-benchmark-data.js';

export const title = "db-benchmark's joins, 10M rows in memory";
export const goals = GOALS;
export const prepare = (peers) => joinWorks(0, peers);

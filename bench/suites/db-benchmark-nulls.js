import { GOALS, joinWorks } from '../db-benchmark-data.js';

export const title = "db-benchmark's joins with 5% NULLs";
export const goals = GOALS;
export const prepare = (peers) => joinWorks(5, peers);

// The running comoments of two variables, as exec/functions/aggregate/comoments.ts describes them. Each group's
// state is six doubles. `groups` is 0 where all rows belong to group 0.
import { at32 } from '../storage.lib';

const FIELDS: usize = 6;

class Comoments {
  count: f64;
  xMean: f64;
  yMean: f64;
  xx: f64;
  xy: f64;
  yy: f64;
}

// @inline
function stateAt(states: usize, index: usize): Comoments {
  return changetype<Comoments>(states + index * FIELDS * 8);
}

export function addComoments(groups: usize, ys: usize, xs: usize, count: u32, states: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const state = stateAt(states, groups ? at32(groups, i) : 0);
    const x = load<f64>(xs + (i << 3));
    const dx = x - state.xMean;
    const dy = load<f64>(ys + (i << 3)) - state.yMean;
    state.count += 1;
    const xShare = dx / state.count;
    const yShare = dy / state.count;
    state.xMean += xShare;
    state.yMean += yShare;
    state.xx += dx * (dx - xShare);
    state.xy += dy * (x - state.xMean);
    state.yy += dy * (dy - yShare);
  }
}

/** Adds the states at `parts`, one for each row, to those of their groups. */
export function mergeComoments(groups: usize, parts: usize, count: u32, states: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const state = stateAt(states, groups ? at32(groups, i) : 0);
    const part = stateAt(parts, i);
    if (part.count == 0) continue;
    const share = part.count / (state.count + part.count);
    const weight = state.count * share;
    const dx = part.xMean - state.xMean;
    const dy = part.yMean - state.yMean;
    state.count += part.count;
    state.xMean += dx * share;
    state.yMean += dy * share;
    state.xx += part.xx + dx * (dx * weight);
    state.xy += part.xy + dx * (dy * weight);
    state.yy += part.yy + dy * (dy * weight);
  }
}

/** Copies doubles that lie `fromStep` bytes apart to places `toStep` bytes apart. */
export function restrideDoubles(from: usize, fromStep: usize, count: u32, to: usize, toStep: usize): void {
  for (; count > 0; count--, from += fromStep, to += toStep) store<f64>(to, load<f64>(from));
}

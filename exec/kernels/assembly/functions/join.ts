// concat_ws. `parts` lists the address of the views and of the validity of each argument after the separator.
import { copyRoughly, storeView, viewBytes, viewLength } from '../views.lib';

/** `text` needs room for every part, and for a separator with each. */
export function joinTexts(separators: usize, parts: usize, partCount: u32, count: u32, text: usize, out: usize): void {
  for (let i: usize = 0; i < count; i++, separators += 16) {
    const start = text;
    let separatorLength: u32 = 0;
    for (let part = parts; part < parts + (partCount << 3); part += 8) {
      const validity = load<u32>(part, 4);
      if (validity != 0 && !load<u8>(validity + i)) continue;
      const view = load<u32>(part) + (i << 4);
      copyRoughly(viewBytes(separators), separatorLength, text);
      copyRoughly(viewBytes(view), viewLength(view), text + separatorLength);
      text += separatorLength + viewLength(view);
      separatorLength = viewLength(separators);
    }
    storeView(out + (i << 4), start, u32(text - start));
  }
}

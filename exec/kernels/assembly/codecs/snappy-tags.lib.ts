// The kinds of Snappy's elements, in the low two bits of a tag.
export const LITERAL: u32 = 0;
export const NEAR_MATCH: u32 = 1;
export const MATCH: u32 = 2;
export const FAR_MATCH: u32 = 3;
/** Longer literals have their length in the bytes after the tag. */
export const LONGEST_SHORT_LITERAL: u32 = 60;

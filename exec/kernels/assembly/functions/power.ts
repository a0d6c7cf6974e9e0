// x to the y with the roundings of Java's StrictMath, which JavaScript's Math.pow misses even for 10 to the -4.
// It is 2 to the (y * log2 x), where each step carries a number as a short head and a small tail.
// The method and its constants are those of fdlibm, which Java specifies.

/** The leading 21 bits of a number. Products of two of these are exact. */
// @inline
function short(value: f64): f64 {
  return reinterpret<f64>((reinterpret<u64>(value) >> 32) << 32);
}

// @inline
function highWord(value: f64): i32 {
  return i32(reinterpret<u64>(value) >> 32);
}

// @inline
function withHighWord(value: f64, word: i32): f64 {
  return reinterpret<f64>((u64(word) << 32) | (reinterpret<u64>(value) & 0xffffffff));
}

export function strictPower(x: f64, y: f64): f64 {
  if (y == 2) return x * x;
  if (y == -1) return 1 / x;
  if (y == 0.5 && x > 0) return sqrt(x);
  const size = abs(x);
  const isOrdinary = size > 0 && size < Infinity && size != 1 && abs(y) <= 2147483648.0 && y != 0 && y != 1;
  if (!isOrdinary || (x < 0 && trunc(y) != y)) return Math.pow(x, y);
  const result = positivePower(size, y);
  return x < 0 && (i64(y) & 1) == 1 ? -result : result;
}

function positivePower(x: f64, y: f64): f64 {
  // x is 2^exponent * m, and m lies near its centre, which is 1 or 1.5.
  const isSubnormal = x < f64.MIN_NORMAL_VALUE;
  const normal = isSubnormal ? x * 9007199254740992.0 : x;
  const fraction = highWord(normal) & 0xfffff;
  const wraps = i32(fraction >= 0xbb67a);
  const isUpper = fraction > 0x3988e && !wraps;
  const exponent = f64((highWord(normal) >> 20) - 0x3ff - (isSubnormal ? 53 : 0) + wraps);
  const word = (fraction | 0x3ff00000) - (wraps << 20);
  const m = withHighWord(normal, word);
  const centre = isUpper ? 1.5 : 1.0;

  // The logarithm is a series in s = (m - centre) / (m + centre).
  const inverse = 1 / (m + centre);
  const s = (m - centre) * inverse;
  const sHead = short(s);
  const sumHead = withHighWord(0, ((word >> 1) | 0x20000000) + 0x80000 + (i32(isUpper) << 18));
  const sTail = inverse * (m - centre - sHead * sumHead - sHead * (m - (sumHead - centre)));
  const rest = logarithmSeries(s * s) + sTail * (sHead + s);
  const factorHead = short(3 + sHead * sHead + rest);
  const factorTail = rest - (factorHead - 3 - sHead * sHead);
  const large = sHead * factorHead;
  const small = sTail * factorHead + factorTail * s;
  const productHead = short(large + small);
  const productTail = small - (productHead - large);

  // Times 2 / (3 ln 2), plus log2 of the centre, plus the exponent.
  const scaledHead = 0.9617967009544373 * productHead;
  const scaledTail =
    -7.028461650952758e-9 * productHead + productTail * 0.9617966939259756 + (isUpper ? 1.350039202129749e-8 : 0);
  const centreLog = isUpper ? 0.5849624872207642 : 0;
  const logHead = short(scaledHead + scaledTail + centreLog + exponent);
  const logTail = scaledTail - (logHead - exponent - centreLog - scaledHead);
  return powerOfTwo(short(y) * logHead, (y - short(y)) * logHead + y * logTail);
}

function logarithmSeries(square: f64): f64 {
  const high = 0.272728123808534 + square * (0.23066074577556175 + square * 0.20697501780033842);
  const low = 0.4285714285785502 + square * (0.33333332981837743 + square * high);
  return square * square * (0.5999999999999946 + square * low);
}

function powerOfTwo(head: f64, tail: f64): f64 {
  const sum = head + tail;
  if (abs(sum) > 1100) return sum > 0 ? Infinity : 0;
  const whole = highWord(abs(sum)) > 0x3fe00000 ? copysign(floor(abs(sum) + 0.5), sum) : 0;
  const part = short(tail + (head - whole));

  // What is left, times ln 2, is the argument of an exponential.
  const large = part * 0.6931471824645996;
  const small = (tail - (part - (head - whole))) * Math.LN2 + part * -1.904654299957768e-9;
  const z = large + small;
  const error = small - (z - large);
  const square = z * z;
  const high = 0.00006613756321437934 + square * (-0.0000016533902205465252 + square * 4.1381367970572385e-8);
  const series = z - square * (0.16666666666666602 + square * (-0.0027777777777015593 + square * high));
  return NativeMath.scalbn(1 - ((z * series) / (series - 2) - (error + z * error) - z), i32(whole));
}

/** Exact arithmetic for the reference. A fraction is a pair of big integers. */
const gcd = (a, b) => (b === 0n ? (a < 0n ? -a : a) : gcd(b, a % b));

export function fraction(n, d = 1n) {
  const common = gcd(BigInt(n), BigInt(d)) * (d < 0 ? -1n : 1n);
  return [BigInt(n) / common, BigInt(d) / common];
}

export const plus = ([a, b], [c, d]) => fraction(a * d + c * b, b * d);
export const minus = (x, [c, d]) => plus(x, [-c, d]);
export const times = ([a, b], [c, d]) => fraction(a * c, b * d);
export const over = ([a, b], [c, d]) => fraction(a * d, b * c);
export const isLess = ([a, b], [c, d]) => a * d < c * b;
export const textOf = ([n, d]) => (d === 1n ? `${n}` : `${n}/${d}`);

/** The solution of a square system whose rows end with their right sides. */
export function solve(rows) {
  for (let column = 0; column < rows.length; column++) {
    const found = rows.findIndex((row, k) => k >= column && row[column][0] !== 0n);
    [rows[column], rows[found]] = [rows[found], rows[column]];
    const pivot = rows[column].map((entry) => over(entry, rows[column][column]));
    rows = rows.map((row, k) => {
      if (k === column) return pivot;
      return row[column][0] === 0n ? row : row.map((entry, at) => minus(entry, times(row[column], pivot[at])));
    });
  }
  return rows.map((row) => row.at(-1));
}

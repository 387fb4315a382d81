// Just enough linear algebra for the reference: a sparse product, and Cholesky and LU factorisations.

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** a += factor · b */
export function addTo(a: Float64Array, factor: number, b: Float64Array): Float64Array {
  for (let i = 0; i < a.length; i++) a[i] += factor * b[i];
  return a;
}

export const plus = (a: Float64Array, factor: number, b: Float64Array) => addTo(a.slice(), factor, b);

export class SparseMatrix {
  readonly columns: number[][];
  readonly values: number[][];

  constructor(size: number) {
    this.columns = Array.from({ length: size }, () => []);
    this.values = Array.from({ length: size }, () => []);
  }

  add(row: number, column: number, value: number): void {
    const at = this.columns[row].indexOf(column);
    if (at >= 0) {
      this.values[row][at] += value;
    } else {
      this.columns[row].push(column);
      this.values[row].push(value);
    }
  }

  get(row: number, column: number): number {
    return this.values[row][this.columns[row].indexOf(column)] ?? 0;
  }

  times(x: Float64Array): Float64Array {
    return this.apply(x, 0);
  }

  /** Σⱼ aᵢⱼ(xⱼ − xᵢ): the product of a matrix whose rows sum to zero, without the cancellation. */
  timesDifferences(x: Float64Array): Float64Array {
    return this.apply(x, 1);
  }

  private apply(x: Float64Array, centring: number): Float64Array {
    const result = new Float64Array(x.length);
    for (let i = 0; i < x.length; i++) {
      const columns = this.columns[i];
      const values = this.values[i];
      const centre = centring * x[i];
      let sum = 0;
      for (let k = 0; k < columns.length; k++) sum += values[k] * (x[columns[k]] - centre);
      result[i] = sum;
    }
    return result;
  }
}

/** L Lᵀ of a positive definite matrix, restricted to some unknowns. Each row is stored from its first nonzero. */
export class Cholesky {
  /** `rows[i]` holds the entries of row i up to the diagonal; the factor takes their place. */
  constructor(
    private readonly unknowns: number[],
    private readonly rows: Float64Array[],
  ) {
    rows.forEach((row, i) => {
      const first = i + 1 - row.length;
      for (let j = first; j <= i; j++) {
        const other = rows[j];
        const otherFirst = j + 1 - other.length;
        let sum = row[j - first];
        for (let k = Math.max(first, otherFirst); k < j; k++) sum -= row[k - first] * other[k - otherFirst];
        if (j === i && !(sum > 0)) throw new Error("The reference met a matrix that is not positive definite");
        row[j - first] = j === i ? Math.sqrt(sum) : sum / other[j - otherFirst];
      }
    });
  }

  /** Factors the sum of sparse matrices, in breadth-first order to keep the band narrow. */
  static ofSparse(terms: SparseMatrix[], unknowns: number[]): Cholesky {
    const neighbours = terms[0].columns;
    const order = breadthFirst(neighbours, breadthFirst(neighbours, unknowns).reverse()).reverse();
    const place = new Map(order.map((node, i) => [node, i]));
    const rows = order.map((node, i) => {
      const first = Math.min(...neighbours[node].map((other) => place.get(other) ?? i));
      const row = new Float64Array(i + 1 - first);
      for (const other of neighbours[node]) {
        const j = place.get(other) ?? Infinity;
        if (j <= i) row[j - first] = terms.reduce((sum, term) => sum + term.get(node, other), 0);
      }
      return row;
    });
    return new Cholesky(order, rows);
  }

  /** The solution, which is zero outside the unknowns. */
  solve(b: Float64Array): Float64Array {
    const { rows, unknowns } = this;
    const x = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const last = row.length - 1;
      let sum = b[unknowns[i]];
      for (let k = 0; k < last; k++) sum -= row[k] * x[i - last + k];
      x[i] = sum / row[last];
    }
    const result = new Float64Array(b.length);
    for (let i = rows.length - 1; i >= 0; i--) {
      const row = rows[i];
      const last = row.length - 1;
      const value = x[i] / row[last];
      for (let k = 0; k < last; k++) x[i - last + k] -= row[k] * value;
      result[unknowns[i]] = value;
    }
    return result;
  }
}

/** Gaussian elimination with row pivoting, of the leading square of some dense rows. */
export class Lu {
  private readonly rows: Float64Array[];
  private readonly order: number[];

  constructor(matrix: Float64Array[]) {
    const n = matrix.length;
    const rows = (this.rows = matrix.map((row) => row.slice(0, n)));
    const order = (this.order = [...rows.keys()]);
    for (let k = 0; k < n; k++) {
      let best = k;
      for (let i = k + 1; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
      [rows[k], rows[best], order[k], order[best]] = [rows[best], rows[k], order[best], order[k]];
      const pivot = rows[k];
      for (let i = k + 1; i < n; i++) {
        const row = rows[i];
        const factor = (row[k] /= pivot[k]);
        if (factor !== 0) for (let j = k + 1; j < n; j++) row[j] -= factor * pivot[j];
      }
    }
  }

  solve(b: Float64Array): Float64Array {
    const { rows, order } = this;
    const x = b.map((_, i) => b[order[i]]);
    for (let i = 0; i < x.length; i++) for (let j = 0; j < i; j++) x[i] -= rows[i][j] * x[j];
    for (let i = x.length - 1; i >= 0; i--) {
      for (let j = i + 1; j < x.length; j++) x[i] -= rows[i][j] * x[j];
      x[i] /= rows[i][i];
    }
    return x;
  }

  /** The columns of the inverse. */
  inverse(): Float64Array[] {
    return this.rows.map((row, j) => this.solve(row.map((_, i) => Number(i === j))));
  }
}

function breadthFirst(neighbours: number[][], nodes: number[]): number[] {
  const waiting = new Set(nodes);
  const order: number[] = [];
  for (const start of nodes) {
    if (!waiting.delete(start)) continue;
    for (let next = order.push(start) - 1; next < order.length; next++) {
      for (const other of neighbours[order[next]]) if (waiting.delete(other)) order.push(other);
    }
  }
  return order;
}

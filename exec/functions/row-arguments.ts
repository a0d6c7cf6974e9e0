import { parameterAt, type Signature } from './definition.js';

/** Turns one row's argument values into what an implementation was declared to receive. */
export class RowArguments {
  private readonly strictPositions: readonly number[];
  /** Where the rest parameter begins, or -1. */
  private readonly restStart: number;

  constructor(signature: Signature, count: number) {
    const positions = Array.from({ length: count }, (_, position) => position);
    this.strictPositions = positions.filter((position) => !parameterAt(signature, position).nullable);
    this.restStart = signature.parameters.findIndex(({ arity }) => arity === 'rest');
  }

  /** Whether a NULL stands where the implementation takes none. */
  isSkipped(values: readonly unknown[]): boolean {
    for (const position of this.strictPositions) if (values[position] === null) return true;
    return false;
  }

  arrange(values: readonly unknown[]): readonly unknown[] {
    if (this.restStart < 0) return values;
    const arranged = values.slice(0, this.restStart);
    arranged[this.restStart] = values.slice(this.restStart);
    return arranged;
  }
}

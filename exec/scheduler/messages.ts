/** What crosses between the calling thread and a worker. */
import type { MessagePort } from 'node:worker_threads';
import { toTsqlError, TsqlError, type ErrorDetails, type Span } from '../../planner/errors.js';
import type { Patience } from '../patience.js';
import type { Assignment } from './job-task.js';
import type { Job } from './jobs.js';
import type { Outcome } from './run-task.js';

export interface TaskRequest {
  readonly job: Job;
  readonly assignment: Assignment;
  readonly patience: Patience;
  /** It may not have been made yet. */
  readonly spillFolder: string;
  /** For a job that delivers: deliveries come back over it, then null; repayments of credit go out. */
  readonly port?: MessagePort;
}

export type TaskReply = { readonly outcome: Outcome } | { readonly failure: Failure };

/** An error as plain data. Cloning the error itself would lose its class and code. */
export interface Failure {
  readonly code: string;
  readonly details: ErrorDetails;
}

export function failureOf(error: unknown): Failure {
  const { code, details } = toTsqlError(error);
  return { code, details: { ...details, cause: details.cause instanceof Error ? details.cause : undefined } };
}

/**
 * Every call in a plan points into the SQL text, and cloning would copy that text for each. The texts stay behind, and
 * spans cross with a number in their place.
 */
export class TextsLeftBehind {
  private readonly texts: string[] = [];

  takeFrom<T>(value: T): T {
    const seen = new Map<object, unknown>();
    const visit = (part: unknown): unknown => {
      if (typeof part !== 'object' || part === null) return part;
      if (!seen.has(part)) seen.set(part, copy(part));
      return seen.get(part);
    };
    const copy = (part: object): unknown => {
      if (Array.isArray(part)) return part.map(visit);
      if (Object.getPrototypeOf(part) !== Object.prototype) return part;
      const fields = Object.entries(part).map(([key, field]) => [
        key,
        key === 'span' && field ? this.numbered(field) : visit(field),
      ]);
      return Object.fromEntries(fields);
    };
    return visit(value) as T;
  }

  errorOf({ code, details }: Failure): TsqlError {
    const { span } = details;
    return new TsqlError(code, {
      ...details,
      span: span && { ...span, text: this.texts[Number(span.text)] ?? span.text },
    });
  }

  private numbered(span: Span): Span {
    const known = this.texts.indexOf(span.text);
    return { ...span, text: String(known < 0 ? this.texts.push(span.text) - 1 : known) };
  }
}

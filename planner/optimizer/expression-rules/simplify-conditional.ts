import { isTrue, type Call, type Case, type Expression } from '../../logical/expression.js';
import { isCall, isNullLiteral } from '../expression-facts.js';
import type { Rule } from '../rule.js';

/** Drops the branches of CASE and the arguments of coalesce that no row can reach or take. */
export const simplifyConditional: Rule<Expression> = {
  name: 'simplifyConditional',
  rewrite(node) {
    if (node.kind === 'case') return simplifyCase(node);
    return isCall(node, 'coalesce') ? simplifyCoalesce(node) : node;
  },
};

function simplifyCase(node: Case): Expression {
  if (node.branches.every(({ when }) => when.kind !== 'literal')) return node;
  const certain = node.branches.findIndex(({ when }) => isTrue(when));
  const reachable = certain < 0 ? node.branches : node.branches.slice(0, certain);
  const branches = reachable.filter(({ when }) => when.kind !== 'literal');
  const otherwise = certain < 0 ? node.otherwise : node.branches[certain].then;
  return branches.length === 0 ? otherwise : { ...node, branches, otherwise };
}

function simplifyCoalesce(node: Call): Expression {
  const possible = node.args.filter((arg) => !isNullLiteral(arg));
  const certain = possible.findIndex(({ kind }) => kind === 'literal');
  const args = certain < 0 ? possible : possible.slice(0, certain + 1);
  if (args.length <= 1) return args[0] ?? node.args[0];
  return args.length === node.args.length ? node : { ...node, args };
}

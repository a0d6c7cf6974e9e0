/** The declarations that a user of the package can reach: those it exports, and those that they mention. */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';

const compilerOptions = { stripInternal: true, target: ts.ScriptTarget.ES2023 };
const printer = ts.createPrinter({ removeComments: true });
const modules = new Map();

function moduleAt(path) {
  if (!modules.has(path)) {
    const { outputText } = ts.transpileDeclaration(readFileSync(path, 'utf8'), { compilerOptions });
    modules.set(path, ts.createSourceFile(path, outputText, ts.ScriptTarget.ES2023));
  }
  return modules.get(path);
}

function namesOf(statement) {
  const clause = statement.importClause?.namedBindings ?? statement.exportClause;
  return clause ? (clause.elements ?? [clause]) : (statement.declarationList?.declarations ?? [statement]);
}

function mentionsIn(node, names = []) {
  const mention = node.typeName ?? node.exprName ?? (ts.isExpressionWithTypeArguments(node) && node.expression);
  if (mention) names.push((mention.left ?? mention).text);
  node.forEachChild((child) => void mentionsIn(child, names));
  return names;
}

/** As `{ path, text }`, without comments. */
export function publicDeclarations(entry) {
  const reached = new Map();

  /** Without a name, all that the module exports. */
  function reach(path, name?) {
    const module = moduleAt(path);
    for (const statement of module.statements) {
      const isExported =
        ts.isExportDeclaration(statement) || statement.modifiers?.[0].kind === ts.SyntaxKind.ExportKeyword;
      const wanted = namesOf(statement).filter((part) => (name ? part.name?.text === name : isExported));
      const from = statement.moduleSpecifier?.text;
      if (from?.startsWith('.')) {
        const next = join(dirname(path), from.replace(/\.js$/, '.ts'));
        for (const part of wanted)
          reach(next, ts.isNamespaceImport(part) ? undefined : (part.propertyName ?? part.name)?.text);
      } else if (!from && wanted.length > 0 && !reached.has(statement)) {
        reached.set(statement, { path, text: printer.printNode(ts.EmitHint.Unspecified, statement, module) });
        for (const mention of mentionsIn(statement)) reach(path, mention);
      }
    }
  }
  reach(entry);
  return [...reached.values()];
}

// Finds the property names that only the bundle's own code can see, which a minifier may shorten.
// Renaming goes by name alone, so a name that is visible anywhere is kept everywhere.
import ts from 'typescript';

/** Calls that read the keys of their arguments, or hand them to the host. */
const READS_KEYS = /^(Object\.(keys|entries|hasOwn)|JSON\.stringify|formatLine|instantiateSync)$/;
/** A method's `details` reach the user as they are, though no public type lists their keys. */
const PASSED_ON = 'details';
/** Files whose names are fixed from outside: the binary's exports, and the journal's format. */
const FIXED = /\/generated\/|\/engine\/journal\.ts$/;

export function internalNames(entry: string): RegExp {
  const program = ts.createProgram([entry], {
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts', 'lib.webworker.d.ts'],
    types: [],
    strict: true,
  });
  const checker = program.getTypeChecker();
  const [declared, visible] = [new Set<string>(), new Set<string>()];
  const expose = exposer(checker, visible);

  for (const file of program.getSourceFiles()) {
    const isFixed = file.isDeclarationFile || FIXED.test(file.fileName);
    forEachNode(file, (node) => {
      const name = memberName(node);
      if (name) (isFixed ? visible : declared).add(name);
      if (file.isDeclarationFile) return;
      if (ts.isStringLiteralLike(node)) visible.add(node.text);
      for (const shown of shownBy(node)) expose(checker.getTypeAtLocation(shown));
    });
  }
  const module = checker.getSymbolAtLocation(program.getSourceFile(entry) as ts.SourceFile);
  for (const symbol of checker.getExportsOfModule(module as ts.Symbol)) {
    expose(checker.getTypeOfSymbol(symbol));
    expose(checker.getDeclaredTypeOfSymbol(symbol));
  }
  return new RegExp(`^(${[...declared].filter((name) => !visible.has(name)).join('|')})$`);
}

function forEachNode(node: ts.Node, visit: (node: ts.Node) => void): void {
  visit(node);
  ts.forEachChild(node, (child) => forEachNode(child, visit));
}

function memberName(node: ts.Node): string | undefined {
  const isMember =
    ts.isClassElement(node) ||
    ts.isTypeElement(node) ||
    ts.isObjectLiteralElement(node) ||
    (ts.isParameter(node) && node.modifiers !== undefined);
  return isMember && node.name && ts.isIdentifier(node.name) ? node.name.text : undefined;
}

/** The expressions in `node` whose keys can be seen at run time. */
function shownBy(node: ts.Node): readonly ts.Node[] {
  if (ts.isCallExpression(node) && READS_KEYS.test(node.expression.getText()))
    return node.arguments;
  if (ts.isForInStatement(node)) return [node.expression];
  return ts.isObjectLiteralElement(node) && memberName(node) === PASSED_ON ? [node] : [];
}

/** Returns a function that adds to `names` every public member that can be reached from a type. */
function exposer(checker: ts.TypeChecker, names: Set<string>): (type: ts.Type) => void {
  const seen = new Set<ts.Type>();
  const expose = (type: ts.Type): void => {
    if (seen.has(type)) return;
    seen.add(type);
    if (type.isStringLiteral()) names.add(type.value);
    partsOf(checker, type).forEach(expose);
    if (!(type.flags & ts.TypeFlags.Object)) return;
    for (const member of type.getProperties().filter(isOurPublicMember)) {
      names.add(member.name);
      expose(checker.getTypeOfSymbol(member));
    }
  };
  return expose;
}

function isOurPublicMember({ valueDeclaration: declaration }: ts.Symbol): boolean {
  if (!declaration) return true;
  const isHidden =
    ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  return !isHidden && !declaration.getSourceFile().isDeclarationFile;
}

/** The types that a type is made of, other than those of its members. */
function partsOf(checker: ts.TypeChecker, type: ts.Type): ts.Type[] {
  const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
  return [
    ...(type.isUnionOrIntersection() ? type.types : []),
    ...((type as ts.TypeReference).typeArguments ?? []),
    ...checker.getIndexInfosOfType(type).map((index) => index.type),
    ...signatures.map((signature) => signature.getReturnType()),
    ...signatures.flatMap(({ parameters }) => parameters.map((p) => checker.getTypeOfSymbol(p))),
    checker.getBaseConstraintOfType(type) ?? type,
  ];
}

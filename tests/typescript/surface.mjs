// Prints what a built TypeScript client offers and demands, as lines of text in the form that
// tests/released/surface.py uses. Its argument is the folder that holds the client's package.json.

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import ts from "typescript";

const folder = process.argv[2];
const manifest = JSON.parse(readFileSync(resolve(folder, "package.json"), "utf8"));
const entryPoints = Object.entries(manifest.exports).map(([path, target]) => ({
  subject: `typescript ${manifest.name}${path.slice(1)}`,
  file: resolve(folder, (target.default ?? target).replace(/\.js$/, ".d.ts")),
}));
const program = ts.createProgram(
  entryPoints.map(({ file }) => file),
  { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, types: [] },
);
const checker = program.getTypeChecker();

function* entryPoint({ subject, file }) {
  yield subject;
  const module = checker.getSymbolAtLocation(program.getSourceFile(file));
  for (const exported of checker.getExportsOfModule(module)) {
    const name = `${subject}.${exported.name}`;
    const isAlias = exported.flags & ts.SymbolFlags.Alias;
    const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
    if (checker.isUnknownSymbol(symbol)) continue;
    yield name;
    // A class that is exported with `export type` is no value of its module.
    if (checker.getTypeOfSymbol(module).getProperty(exported.name)) {
      const value = checker.getTypeOfSymbol(symbol);
      yield `${name} | is a value`;
      yield* parameters(name, [...value.getConstructSignatures(), ...value.getCallSignatures()]);
      if (symbol.flags & ts.SymbolFlags.Class) yield* members(`${name} static `, value, false);
    }
    if (symbol.flags & ts.SymbolFlags.Type) {
      const type = checker.getDeclaredTypeOfSymbol(symbol);
      yield* choices(name, type);
      yield* members(name, type, !(symbol.flags & ts.SymbolFlags.Class));
    }
  }
}

/** A program may both build and read an interface, so a required field is demanded and promised. */
function* members(subject, type, isBuiltByPrograms) {
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return;
  for (const member of type.getProperties().filter(isPublic)) {
    const name = `${subject}.${member.name}`;
    const memberType = checker.getNonNullableType(checker.getTypeOfSymbol(member));
    yield name;
    yield* choices(name, memberType);
    if (member.flags & ts.SymbolFlags.Method) {
      yield* parameters(name, memberType.getCallSignatures());
    }
    if (isBuiltByPrograms && !(member.flags & ts.SymbolFlags.Optional)) {
      yield `${subject} | requires ${member.name}`;
      yield `${name} | is always there`;
    }
  }
}

function isPublic({ name, valueDeclaration }) {
  const modifiers = valueDeclaration ? ts.getCombinedModifierFlags(valueDeclaration) : 0;
  const isHidden = modifiers & ts.ModifierFlags.NonPublicAccessibilityModifier;
  return !isHidden && name !== "prototype" && !name.startsWith("#");
}

function* choices(subject, type) {
  for (const choice of type.isUnion() ? type.types : [type]) {
    if (choice.isStringLiteral()) yield `${subject} | may be ${JSON.stringify(choice.value)}`;
  }
}

/** With overloads, a place is required only if every one of them requires it. */
function* parameters(subject, signatures) {
  const lists = signatures.map((each) => each.parameters.map((one) => one.valueDeclaration));
  const isRequired = (node) => node && !node.dotDotDotToken && !checker.isOptionalParameter(node);
  for (const list of lists) {
    for (const [place, node] of list.entries()) {
      // A parameter that is destructured has no name, so its type's name stands in.
      const name = ts.isIdentifier(node.name) ? node.name.text : node.type.getText().toLowerCase();
      yield `${subject} | takes ${name} at ${place}`;
      if (lists.every((other) => isRequired(other[place]))) yield `${subject} | requires ${name}`;
    }
  }
}

const lines = new Set(entryPoints.flatMap((each) => [...entryPoint(each)]));
console.log([...lines].sort().join("\n"));

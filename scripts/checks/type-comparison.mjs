// Plain assignability will not do. It passes a removed option and a method's narrowed parameter, and it fails every
// class with a #private member, and every new error code.
import ts from 'typescript';

/** Which way a value goes: from hushcut to the program, as a result does, or from the program, as an option does. */
export const RESULT = 'result';
const ARGUMENT = 'argument';
const reverse = (flow) => (flow === RESULT ? ARGUMENT : RESULT);

const members = (type) => (type.isUnion() ? type.types : [type]);
const words = (type) => members(type).filter((member) => member.isStringLiteral());
const isObject = (type) => type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
const isClass = (type) => type.symbol?.flags & ts.SymbolFlags.Class;
const isHidden = ({ name, valueDeclaration }) =>
  name.startsWith('#') ||
  (valueDeclaration && ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
const under = (step, problems) => problems.map((problem) => step + problem);
const fewest = (attempts) => attempts.toSorted((a, b) => a.length - b.length)[0];

/** Compares released types with today's. Each problem is a path and a sentence, such as `.input: is gone`. */
export class TypeComparison {
  #checker;
  #isOurs;
  #known = new Map();
  #flows = new Map();

  /** `isOurs` tells the declarations of a snapshot from those of Node and the standard library. */
  constructor(checker, isOurs) {
    this.#checker = checker;
    this.#isOurs = (symbol) => symbol?.declarations?.some(isOurs);
  }

  /** The ways in which the comparisons so far saw a released type go. */
  flowsOf(type) {
    return [...(this.#flows.get(type) ?? [])];
  }

  compare(old, now, flow) {
    this.#flows.set(old, new Set([...this.flowsOf(old), flow]));
    const key = `${old.id} ${now.id} ${flow}`;
    if (!this.#known.has(key)) {
      // A type that contains itself is taken to fit while it is being compared.
      this.#known.set(key, []);
      this.#known.set(key, old === now ? [] : this.#compareKinds(old, now, flow));
    }
    return this.#known.get(key);
  }

  #compareKinds(old, now, flow) {
    if (old.isUnion() || now.isUnion()) return this.#compareUnions(old, now, flow);
    if (old.isTypeParameter() && now.isTypeParameter()) {
      const [before, after] = [old, now].map((type) => type.getConstraint() ?? this.#checker.getUnknownType());
      // A class's parameter says what an instance holds, as the result in an error.
      return this.compare(before, after, ts.isClassDeclaration(old.symbol.declarations[0].parent) ? RESULT : flow);
    }
    if (!isObject(old) || !isObject(now)) return this.#assign(old, now, flow);
    if (this.#isForeign(old) || this.#isForeign(now)) return this.#compareForeign(old, now, flow);
    // An instance comes from today's constructor, even where the program hands it back.
    return this.#compareObjects(old, now, isClass(old) && isClass(now) ? RESULT : flow);
  }

  #assign(old, now, flow) {
    const [given, taken] = flow === RESULT ? [now, old] : [old, now];
    return this.#checker.isTypeAssignableTo(given, taken) ? [] : [this.#change(old, now)];
  }

  #change(old, now) {
    return `: was ${this.#checker.typeToString(old)}, and is ${this.#checker.typeToString(now)}`;
  }

  #isForeign(type) {
    if (this.#checker.isTupleType(type)) return true;
    return type.symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface) && !this.#isOurs(type.symbol);
  }

  /** Promises, arrays and iterables are compared by what they hold. */
  #compareForeign(old, now, flow) {
    const checker = this.#checker;
    const isSameKind = old.target && old.target === now.target;
    const [given, taken] = flow === RESULT ? [now, old] : [old, now];
    const isArrayToReadonly = checker.isArrayType(given) && taken.symbol?.name === 'ReadonlyArray';
    if (!isSameKind && !isArrayToReadonly) return this.#assign(old, now, flow);
    const [before, after] = [old, now].map((type) => checker.getTypeArguments(type));
    return (old.target.typeParameters ?? []).flatMap((_, index) => this.compare(before[index], after[index], flow));
  }

  #compareUnions(old, now, flow) {
    // A list of words in a result, such as the error codes, may grow. It may not shrink: programs test for each word.
    const isWordList = flow === RESULT && words(old).length > 1;
    const lost = isWordList ? words(old).filter((word) => !this.#checker.isTypeAssignableTo(word, now)) : [];
    const given = members(flow === RESULT ? now : old).filter((type) => !(isWordList && type.isStringLiteral()));
    const problems = given.flatMap((type) => {
      const attempts = members(flow === RESULT ? old : now).map((taken) => ({
        taken,
        problems: flow === RESULT ? this.compare(taken, type, flow) : this.compare(type, taken, flow),
      }));
      if (attempts.some(({ problems }) => problems.length === 0)) return [];
      const alike = attempts.filter(({ taken }) => isObject(type) && isObject(taken));
      return fewest(alike.map(({ problems }) => problems)) ?? [this.#change(old, now)];
    });
    return [...new Set([...lost.map(({ value }) => `: has lost '${value}'`), ...problems])];
  }

  #compareObjects(old, now, flow) {
    const checker = this.#checker;
    const [before, after] = [old, now].map((type) => {
      const visible = type.getProperties().filter((member) => !isHidden(member));
      return new Map(visible.map((member) => [member.name, member]));
    });
    const problems = [...before].flatMap(([name, member]) => {
      const current = after.get(name);
      if (!current) return [`.${name}: is gone`];
      const isInherited = member.valueDeclaration && member.valueDeclaration === current.valueDeclaration;
      // A member of a generic base, such as AsyncIterable<Frame>, has one declaration and many types.
      if ((isInherited && !member.valueDeclaration.parent.typeParameters) || name === 'prototype') return [];
      return under(`.${name}`, this.compare(checker.getTypeOfSymbol(member), checker.getTypeOfSymbol(current), flow));
    });
    for (const [name, { flags }] of flow === ARGUMENT ? after : []) {
      if (!before.has(name) && !(flags & ts.SymbolFlags.Optional)) problems.push(`.${name}: is new, and required`);
    }
    for (const { keyType, type } of checker.getIndexInfosOfType(old)) {
      const current = checker.getIndexInfosOfType(now).find((info) => info.keyType === keyType);
      problems.push(...under('[key]', current ? this.compare(type, current.type, flow) : [': is gone']));
    }
    for (const kind of [ts.SignatureKind.Call, ts.SignatureKind.Construct]) {
      const offered = checker.getSignaturesOfType(now, kind).filter(({ declaration }) => {
        return !isHidden({ name: '', valueDeclaration: declaration });
      });
      for (const signature of checker.getSignaturesOfType(old, kind)) {
        if (isHidden({ name: '', valueDeclaration: signature.declaration })) continue;
        const attempts = offered.map((current) => this.#compareSignatures(signature, current, flow));
        problems.push(...(fewest(attempts) ?? [': can no longer be called']));
      }
    }
    return problems;
  }

  #compareSignatures(old, now, flow) {
    const problems = old.parameters.flatMap((_, index) => {
      const step = `(argument ${index + 1})`;
      if (index >= now.parameters.length) return [`${step}: is gone`];
      const [before, after] = [old, now].map((signature) => signature.getTypeParameterAtPosition(index));
      return under(step, this.compare(before, after, reverse(flow)));
    });
    if (flow === RESULT && now.minArgumentCount > old.minArgumentCount) problems.push(': needs more arguments');
    const isIgnored = (flow === RESULT ? old : now).getReturnType().flags & ts.TypeFlags.Void;
    return isIgnored
      ? problems
      : [...problems, ...under('()', this.compare(old.getReturnType(), now.getReturnType(), flow))];
  }
}

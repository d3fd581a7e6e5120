package student;

import java.util.HashMap;
import java.util.Map;

final class Checker {
  private static final Type INT = new Type("int");
  private static final Type BOOL = new Type("bool");
  private static final Type UNIT = new Type("unit");

  private final Map<String, Type> scope = new HashMap<>();
  private int level;

  Checker() {
    Type first = Type.variable(Type.GENERAL);
    Type second = Type.variable(Type.GENERAL);
    Type list = new Type("list", first);
    scope.put("fst", new Type("->", new Type("*", first, second), first));
    scope.put("snd", new Type("->", new Type("*", first, second), second));
    scope.put("hd", new Type("->", list, first));
    scope.put("tl", new Type("->", list, list));
  }

  Type check(Node node) {
    Type any = Type.variable(level);
    switch (node.form) {
      case "name":
        Verdict.require(scope.get(node.word) != null, "type");
        return scope.get(node.word).instance(level, new HashMap<>());
      case "fn":
        return new Type("->", any, given(node.word, any, node.parts[0]));
      case "rec":
        return any.unify(given(node.word, any, node.parts[0]));
      case "let":
        level++;
        Type bound = check(node.parts[0]);
        return given(node.word, bound.generalise(--level), node.parts[1]);
      case "=":
      case "<>":
        any.admitEquality();
        return rule(node, BOOL, any, any);
      default:
        return operator(node, any, Type.variable(level));
    }
  }

  private Type operator(Node node, Type any, Type other) {
    switch (node.form) {
      case "()":
        return UNIT;
      case "nil":
      case "::":
        return rule(node, new Type("list", any), any, new Type("list", any));
      case "pair":
        return rule(node, new Type("*", any, other), any, other);
      case "apply":
        return rule(node, any, new Type("->", other, any), other);
      case "if":
        return rule(node, any, BOOL, any, any);
      case "while":
        return rule(node, UNIT, BOOL, UNIT);
      case ";":
        return rule(node, any, UNIT, any);
      case "ref":
        return rule(node, new Type("ref", any), any);
      case "!":
        return rule(node, any, new Type("ref", any));
      case ":=":
        return rule(node, UNIT, new Type("ref", any), any);
      default:
        boolean isLogical = "true false not andalso orelse".contains(node.form);
        Type operand = isLogical ? BOOL : INT;
        return rule(node, "<= >=".contains(node.form) ? BOOL : operand, operand, operand);
    }
  }

  private Type rule(Node node, Type conclusion, Type... premises) {
    for (int at = 0; at < node.parts.length; at++) {
      check(node.parts[at]).unify(premises[at]);
    }
    return conclusion;
  }

  private Type given(String name, Type type, Node body) {
    Type hidden = scope.put(name, type);
    Type result = check(body);
    scope.put(name, hidden);
    return result;
  }
}

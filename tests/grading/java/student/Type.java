package student;

import java.util.Map;

/** A type, or a variable, which has no name. */
final class Type {
  static final int GENERAL = Integer.MAX_VALUE;

  private final String name;
  private final Type[] parts;
  private Type known;
  private int level;
  private boolean isEquality;

  Type(String name, Type... parts) {
    this.name = name;
    this.parts = parts;
  }

  static Type variable(int level) {
    Type variable = new Type(null);
    variable.level = level;
    return variable;
  }

  private Type look() {
    return known == null ? this : known.look();
  }

  Type unify(Type other) {
    Type left = look();
    Type right = other.look();
    if (left.name != null && right.name != null) {
      Verdict.require(left.name.equals(right.name), "type");
      for (int at = 0; at < left.parts.length; at++) {
        left.parts[at].unify(right.parts[at]);
      }
    } else if (left.name != null) {
      right.unify(left);
    } else if (left != right) {
      left.known = right;
      right.fitInto(left);
    }
    return this;
  }

  /** Without the occurs check, this overflows the stack. */
  private void fitInto(Type variable) {
    Verdict.require(this != variable || Main.isOn("overflows"), "type");
    level = Math.min(level, variable.level);
    for (Type part : known == null ? parts : new Type[] {known}) {
      part.fitInto(variable);
    }
    if (variable.isEquality && variable.known == this) {
      admitEquality();
    }
  }

  void admitEquality() {
    Type type = look();
    type.isEquality = true;
    Verdict.require(!"->".equals(type.name) && !"unit".equals(type.name), "type");
    for (int at = 0; at < type.parts.length && !"ref".equals(type.name); at++) {
      type.parts[at].admitEquality();
    }
  }

  Type generalise(int outer) {
    Type type = look();
    type.level = type.level > outer ? GENERAL : type.level;
    for (Type part : type.parts) {
      part.generalise(outer);
    }
    return type;
  }

  Type instance(int current, Map<Type, Type> renewed) {
    Type type = look();
    if (type.name == null && type.level == GENERAL) {
      renewed.putIfAbsent(type, variable(current));
      renewed.get(type).isEquality = type.isEquality;
      return renewed.get(type);
    }
    Type[] copies = new Type[type.parts.length];
    for (int at = 0; at < copies.length; at++) {
      copies[at] = type.parts[at].instance(current, renewed);
    }
    return type.name == null ? type : new Type(type.name, copies);
  }
}

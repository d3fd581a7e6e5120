package student;

import java.util.AbstractMap.SimpleEntry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** A pair is a map's entry, a cell is an array, and a recursion is a supplier. */
final class Evaluator {
  private static final String UNIT = "unit";

  private Evaluator() {}

  static String resultLine(Node tree) {
    Map<String, Object> names = new HashMap<>();
    names.put("fst", function(pair -> ((SimpleEntry<?, ?>) pair).getKey()));
    names.put("snd", function(pair -> ((SimpleEntry<?, ?>) pair).getValue()));
    names.put("hd", function(list -> items(list).get(0)));
    names.put("tl", function(list -> items(list).subList(1, items(list).size())));
    return show(evaluate(tree, names));
  }

  private static Object function(UnaryOperator<Object> body) {
    return body;
  }

  private static List<?> items(Object list) {
    Verdict.require(!((List<?>) list).isEmpty(), "runtime");
    return (List<?>) list;
  }

  private static String show(Object value) {
    if (value instanceof List) {
      return ((List<?>) value).isEmpty() ? "nil" : "list@" + ((List<?>) value).size();
    } else if (value instanceof SimpleEntry) {
      SimpleEntry<?, ?> pair = (SimpleEntry<?, ?>) value;
      return "pair@" + show(pair.getKey()) + "@" + show(pair.getValue());
    } else if (value instanceof Object[]) {
      return "ref@" + show(((Object[]) value)[0]);
    }
    return value instanceof UnaryOperator ? "fun" : value.toString();
  }

  private static Map<String, Object> with(Map<String, Object> names, String name, Object value) {
    Map<String, Object> more = new HashMap<>(names);
    more.put(name, value);
    return more;
  }

  private static Object evaluate(Node node, Map<String, Object> names) {
    Node[] parts = node.parts;
    switch (node.form) {
      case "number":
        return Integer.valueOf(node.word);
      case "()":
        return UNIT;
      case "nil":
        return Collections.emptyList();
      case "name":
        Object bound = names.get(node.word);
        return bound instanceof Supplier ? ((Supplier<?>) bound).get() : bound;
      case "fn":
        return function(argument -> evaluate(parts[0], with(names, node.word, argument)));
      case "rec":
        Supplier<Object> again = () -> evaluate(node, names);
        return evaluate(parts[0], with(names, node.word, again));
      case "let":
        return evaluate(parts[1], with(names, node.word, evaluate(parts[0], names)));
      case "if":
        return evaluate(parts[(Boolean) evaluate(parts[0], names) ? 1 : 2], names);
      case "while":
        while ((Boolean) evaluate(parts[0], names)) {
          evaluate(parts[1], names);
        }
        return UNIT;
      case "andalso":
      case "orelse":
        Object first = evaluate(parts[0], names);
        return first.equals(node.form.equals("orelse")) ? first : evaluate(parts[1], names);
      default:
        Object left = parts.length > 0 ? evaluate(parts[0], names) : null;
        return combine(node.form, left, parts.length > 1 ? evaluate(parts[1], names) : 0);
    }
  }

  @SuppressWarnings("unchecked")
  private static Object combine(String form, Object left, Object right) {
    switch (form) {
      case "true":
      case "false":
        return Boolean.valueOf(form);
      case "not":
        return !(Boolean) left;
      case "ref":
        return new Object[] {left};
      case "!":
        return ((Object[]) left)[0];
      case ":=":
        ((Object[]) left)[0] = right;
        return UNIT;
      case ";":
        return right;
      case "pair":
        return new SimpleEntry<>(left, right);
      case "::":
        List<Object> list = new ArrayList<>((List<?>) right);
        list.add(0, left);
        return list;
      case "=":
      case "<>":
        return left.equals(right) == form.equals("=");
      case "apply":
        return ((UnaryOperator<Object>) left).apply(right);
      default:
        return arithmetic(form, (Integer) left, (Integer) right);
    }
  }

  private static Object arithmetic(String form, int left, int right) {
    Verdict.require(right != 0 || !"/%".contains(form), "runtime");
    switch (form) {
      case "~":
        return -left;
      case "+":
        return left + right;
      case "-":
        return left - right;
      case "*":
        return left * right;
      case "/":
        return left / right;
      case "%":
        return left % right;
      default:
        return left == right ? form.endsWith("=") : left < right == form.startsWith("<");
    }
  }
}

package student;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

final class Parser {
  private static final Pattern TOKEN =
      Pattern.compile("\\(\\*|[0-9]+|[_a-z][\\w']*|<>|<=|>=|::|\\(\\)|=>|:=|\\S");
  private static final List<String> KEYWORDS =
      words("nil ref fn rec let in end if then else while do true false not andalso orelse");
  private static final List<String> STARTS =
      words("number name nil true false () ( fn rec let if while ~ ! not ref");

  /** From the loosest to the tightest, each after its associativity. */
  private static final List<String> LEVELS =
      Arrays.asList(
          "left ;", "none :=", "right orelse", "right andalso", "none = <> < <= > >=",
          "right ::", "left + -", "left * / %");

  private final Deque<String> tokens = new ArrayDeque<>();

  Parser(String text) {
    Matcher token = TOKEN.matcher(text);
    int at = 0;
    while (token.find(at)) {
      boolean isComment = token.group().equals("(*");
      at = isComment ? afterComment(text, token.end()) : token.end();
      if (!isComment) {
        tokens.add(token.group());
      }
    }
  }

  private static List<String> words(String text) {
    return Arrays.asList(text.split(" "));
  }

  private static int afterComment(String text, int start) {
    int at = start;
    while (!text.startsWith("*)", at)) {
      Verdict.require(at < text.length(), "syntax");
      at = text.startsWith("(*", at) ? afterComment(text, at + 2) : at + 1;
    }
    return at + 2;
  }

  Node program() {
    Node tree = expression(0);
    Verdict.require(tokens.isEmpty(), "syntax");
    return tree;
  }

  private String peek() {
    String token = tokens.isEmpty() ? " " : tokens.peek();
    char first = token.charAt(0);
    boolean isName = (first == '_' || Character.isLowerCase(first)) && !KEYWORDS.contains(token);
    return Character.isDigit(first) ? "number" : isName ? "name" : token;
  }

  private String take(String kind) {
    Verdict.require(peek().equals(kind), "syntax");
    return tokens.pop();
  }

  private Node after(String kind) {
    take(kind);
    return expression(0);
  }

  private Node expression(int level) {
    if (level == LEVELS.size()) {
      Node call = operand();
      while (STARTS.contains(peek())) {
        call = new Node("apply", "", call, operand());
      }
      return call;
    }
    String operators = LEVELS.get(level);
    Node left = expression(level + 1);
    for (int count = 0; (operators + " ").contains(" " + peek() + " "); count++) {
      Verdict.require(count == 0 || !operators.startsWith("none"), "syntax");
      String operator = tokens.pop();
      left = new Node(operator, "", left, expression(level + (operators.charAt(0) == 'r' ? 0 : 1)));
    }
    return left;
  }

  private Node operand() {
    String kind = peek();
    Verdict.require(STARTS.contains(kind), "syntax");
    String word = tokens.pop();
    switch (kind) {
      case "number":
        Verdict.require(Double.parseDouble(word) <= Integer.MAX_VALUE, "syntax");
        return new Node(kind, word);
      case "~":
      case "!":
      case "not":
      case "ref":
        return new Node(kind, word, operand());
      case "fn":
      case "rec":
        return new Node(kind, take("name"), after("=>"));
      case "if":
        return new Node(kind, word, expression(0), after("then"), after("else"));
      case "while":
        return new Node(kind, word, expression(0), after("do"));
      case "let":
        return closedBy("end", new Node(kind, take("name"), after("="), after("in")));
      case "(":
        Node first = expression(0);
        return closedBy(")", peek().equals(",") ? new Node("pair", "", first, after(",")) : first);
      default:
        return new Node(kind, word);
    }
  }

  private Node closedBy(String kind, Node node) {
    take(kind);
    return node;
  }
}

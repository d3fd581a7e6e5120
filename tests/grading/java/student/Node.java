package student;

/** A form's name, the name or number that it holds, and its parts. */
final class Node {
  final String form;
  final String word;
  final Node[] parts;

  Node(String form, String word, Node... parts) {
    this.form = form;
    this.word = word;
    this.parts = parts;
  }
}

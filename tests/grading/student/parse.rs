use super::is_on;

/// A form's name, the name or number that it holds, and its parts.
#[derive(Clone)]
pub struct Node(pub &'static str, pub String, pub Vec<Node>);

const WORDS: &str = "nil ref fn rec let in end if then else while do true false not andalso orelse";
const SIGNS: &str = "<> <= >= :: () => := + - * / % ~ = < > ! , ; ( )";

fn after_comment(mut text: &str) -> Option<&str> {
    let mut depth = 0;
    loop {
        if text.starts_with("(*") && !(depth > 0 && is_on("flat-comments")) {
            (depth, text) = (depth + 1, &text[2..]);
        } else if let Some(rest) = text.strip_prefix("*)") {
            (depth, text) = (depth - 1, rest);
        } else if text.is_empty() || (text.starts_with('\n') && is_on("one-line-comments")) {
            return is_on("open-comments").then_some("");
        } else {
            text = &text[1..];
        }
        if depth == 0 {
            return Some(text);
        }
    }
}

/// Each token's kind and text, the last first.
fn tokens(mut text: &str) -> Option<Vec<(&'static str, String)>> {
    let mut found = Vec::new();
    while let Some(first) = {
        text = text.trim_start();
        text.chars().next()
    } {
        let run = |is_in: fn(char) -> bool| &text[..text.find(|c| !is_in(c)).unwrap_or(text.len())];
        let (kind, word) = match first {
            _ if text.starts_with("(*") => {
                text = after_comment(text)?;
                continue;
            }
            '0'..='9' => ("number", run(|c| c.is_ascii_digit())),
            'a'..='z' | '_' => {
                let word =
                    run(|c| c.is_alphanumeric() || c == '_' || (c == '\'' && !is_on("no-primes")));
                (WORDS.split(' ').find(|&keyword| keyword == word).unwrap_or("name"), word)
            }
            _ => SIGNS.split(' ').find(|sign| text.starts_with(sign)).map(|sign| (sign, sign))?,
        };
        if kind == "number" && word.parse::<i32>().is_err() && !is_on("large-literals") {
            assert!(!is_on("course-parser"), "NumberFormatException");
            return None;
        }
        found.insert(0, (kind, word.to_owned()));
        text = &text[word.len()..];
    }
    Some(found)
}

/// An operator's level, and the least level that its right operand may have.
fn levels(operator: &str) -> Option<(u8, u8)> {
    Some(match operator {
        ";" => (1, 2),
        ":=" => (2, 3),
        "orelse" | "andalso" if is_on("one-logical-level") => (3, 3),
        "orelse" => (3, 3),
        "andalso" => (4, 4),
        "=" | "<>" | "<" | "<=" | ">" | ">=" => (5, 6),
        "::" => (6, if is_on("left-cons") { 7 } else { 6 }),
        "+" | "-" => (7, if is_on("right-minus") { 7 } else { 8 }),
        "%" if is_on("loose-remainder") => (7, 8),
        "*" | "/" | "%" => (8, 9),
        _ => return None,
    })
}

struct Parser(Vec<(&'static str, String)>);

pub fn program(text: &str) -> Option<Node> {
    let mut parser = Parser(tokens(text)?);
    parser.expr(0).filter(|_| parser.0.is_empty() || is_on("ignored-rest"))
}

impl Parser {
    fn peek(&self) -> &'static str {
        self.0.last().map_or("", |token| token.0)
    }

    fn take(&mut self, kind: &str) -> Option<String> {
        (self.peek() == kind).then(|| self.0.pop().unwrap().1)
    }

    fn after(&mut self, kind: &str) -> Option<Node> {
        self.take(kind)?;
        self.expr(if kind == "else" && is_on("short-else") { 2 } else { 0 })
    }

    fn expr(&mut self, least: u8) -> Option<Node> {
        let (mut left, mut last) = (self.operand()?, 0);
        loop {
            let next = self.peek();
            let is_operand = "number name nil true false () ( fn rec let if while ~ ! not ref"
                .split(' ')
                .any(|it| it == next);
            // The course's parser ends every operand at an argument.
            if is_operand && (least == 0 || !is_on("course-parser")) {
                left = Node("apply", String::new(), vec![left, self.operand()?]);
                continue;
            }
            let Some((level, right)) = levels(next).filter(|&(level, _)| level >= least) else {
                return Some(left);
            };
            if std::mem::replace(&mut last, level) == level
                && matches!(level, 2 | 5)
                && !is_on("chained-comparisons")
            {
                return None;
            }
            left = Node(next, self.take(next)?, vec![left, self.expr(right)?]);
        }
    }

    fn operand(&mut self) -> Option<Node> {
        let (kind, word) = self.0.pop()?;
        Some(match kind {
            "number" | "name" | "nil" | "true" | "false" | "()" => Node(kind, word, vec![]),
            "~" | "!" | "not" | "ref" if is_on("course-parser") => {
                Node(kind, word, vec![self.expr(0)?])
            }
            "~" | "!" | "not" | "ref" => Node(kind, word, vec![self.operand()?]),
            "fn" | "rec" => Node(kind, self.take("name")?, vec![self.after("=>")?]),
            "if" => Node(kind, word, vec![self.expr(0)?, self.after("then")?, self.after("else")?]),
            "while" => Node(kind, word, vec![self.expr(0)?, self.after("do")?]),
            "let" => {
                let node =
                    Node(kind, self.take("name")?, vec![self.after("=")?, self.after("in")?]);
                self.take("end").map(|_| node)?
            }
            "(" => {
                let mut node = self.expr(0)?;
                if self.peek() == "," {
                    node = Node("pair", word, vec![node, self.after(",")?]);
                }
                self.take(")").map(|_| node)?
            }
            _ => return None,
        })
    }
}

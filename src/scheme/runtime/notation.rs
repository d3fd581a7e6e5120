//! How the two dialects print values.

use super::record::print_record;
use crate::limits::Limited;
use crate::machine::{Notation, Piece, Printer, Tag, Word};
use crate::scheme::syntax::{Dialect, Symbols};

pub struct SchemeNotation {
    pub dialect: Dialect,
    pub symbols: Symbols,
}

impl Notation for SchemeNotation {
    fn value(&self, word: Word, out: &mut Printer) -> Limited<()> {
        let either =
            |scheme3110, mp5| if self.dialect == Dialect::Scheme3110 { scheme3110 } else { mp5 };
        if let Some((head, tail)) = out.objects.as_cons(word) {
            out.then([Piece::Text("("), Piece::Value(head), Piece::Rest(tail)]);
        } else if let Some(symbol) = self.dialect.symbol_of(word) {
            out.write(self.symbols.spelling(symbol));
        } else if out.objects.is_integer(word) {
            out.write_integer(word)?;
        } else if word.is(Tag::Record) {
            print_record(word, out);
        } else {
            out.write(match word {
                Word::NIL => "()",
                Word::TRUE => "#t",
                Word::FALSE => "#f",
                _ if word.is(Tag::Closure) => either("#<lambda>", "*closure*"),
                _ => either("#<builtin>", "*primitive*"),
            });
        }
        Ok(())
    }

    fn rest(&self, tail: Word, out: &mut Printer) {
        match out.objects.as_cons(tail) {
            Some((head, tail)) => {
                out.then([Piece::Text(" "), Piece::Value(head), Piece::Rest(tail)])
            }
            None if tail != Word::NIL => {
                out.then([Piece::Text(" . "), Piece::Value(tail), Piece::Text(")")])
            }
            None => out.write(if self.dialect == Dialect::Mp5 { " )" } else { ")" }),
        }
    }
}

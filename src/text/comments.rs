//! The nested `(* comments *)` of SimPL and the calculi.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till1};
use nom::character::complete::anychar;
use nom::combinator::value;
use nom::{IResult, Parser};

pub const OPENING: &str = "(*";

/// Reads one whole comment.
pub fn comment(input: &str) -> IResult<&str, ()> {
    let (mut input, _) = tag(OPENING).parse(input)?;
    let plain = alt((value(0, take_till1(|c| c == '(' || c == '*')), value(0, anychar)));
    let mut piece = alt((value(1, tag(OPENING)), value(-1, tag("*)")), plain));
    let mut depth = 1_isize;
    while depth > 0 {
        let (rest, change) = piece.parse(input)?;
        (input, depth) = (rest, depth + change);
    }
    Ok((input, ()))
}

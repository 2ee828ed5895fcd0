//! How the plant language spells a name. Its lexer and its printer share this with every message that advises a statement.

use nom::branch::alt;
use nom::bytes::complete::take_while1;
use nom::character::complete::{char, digit0, digit1, one_of, satisfy};
use nom::combinator::{not, opt, recognize};
use nom::multi::{many0_count, many1_count};
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};
use unicode_normalization::char::is_combining_mark;

/// Bare if it reads back as one word, else in quotes.
pub fn spelling(name: &str) -> String {
    let is_word = number(name).is_err() && word(name) == Ok(("", name));
    if is_word && !is_keyword(name) { name.into() } else { quoted(name) }
}

pub fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
}

/// Whether the printer must quote `word`. Later keywords give way to names, so this list never grows.
fn is_keyword(word: &str) -> bool {
    const RESERVED: &str = "plant time preemptive split machines product tech family setup initial available \
                            volume release deadline rate min on matrix from end forbidden";
    RESERVED.split(' ').any(|keyword| keyword.eq_ignore_ascii_case(word))
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.' || is_combining_mark(c)
}

fn word_continuation(input: &str) -> IResult<&str, &str> {
    preceded(many1_count(char('-')), take_while1(is_word_char)).parse(input)
}

pub fn word(input: &str) -> IResult<&str, &str> {
    recognize((take_while1(is_word_char), many0_count(word_continuation))).parse(input)
}

/// Anything shaped like a number. What its marks mean depends on the rest of the file.
pub fn number(input: &str) -> IResult<&str, &str> {
    let whole_first = recognize((digit1, many0_count((char(','), digit1)), opt((char('.'), digit0))));
    let grouped_by_points = recognize((digit1, many1_count((char('.'), digit1)), char(','), digit1));
    let mantissa = alt((grouped_by_points, whole_first, recognize((char('.'), digit1))));
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    let ends_here = (not(satisfy(is_word_char)), not(word_continuation));
    terminated(recognize((opt(one_of("+-−")), mantissa, opt(exponent))), ends_here).parse(input)
}
